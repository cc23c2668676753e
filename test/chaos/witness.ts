import { isDeepStrictEqual } from 'node:util';

const KINDS = ['users', 'groups', 'roleBindings', 'credentials', 'certificates', 'buckets', 'clusters', 'settings'];

/** The part of each resource that a change can alter, without what Astra alters by itself. */
function picture({ state }) {
  const resources = new Map();
  for (const kind of KINDS) {
    for (const { id, name, email, role, roleConstraints, userID, managedState, desiredConfig } of state[kind]) {
      const managed = ['managing', 'managed'].includes(managedState);
      const value =
        kind === 'settings'
          ? { ...desiredConfig }
          : { name, email, role, roleConstraints, userID, managed, keys: state.keyStores[id] };
      resources.set(id, { kind, value: structuredClone(value) });
    }
  }
  return resources;
}

/** Watches Astra from its own side: each write, the request that it says it is for, and what it really changed. */
export function witness(astra, approvalsSoFar) {
  const writes = [];
  const { faults } = astra.server;
  const take = faults.take.bind(faults);
  faults.take = (call) => {
    const fault = take(call);
    if (call.method === 'GET') return fault;
    const requestId = call.headers['x-correlation-id'];
    const write = { call, requestId, at: Date.now(), approvers: approvalsSoFar(requestId), changes: [] };
    let earlier: ReturnType<typeof picture>;
    const before = () => {
      writes.push(write);
      astra.settle();
      earlier = picture(astra);
    };
    const after = () => {
      const now = picture(astra);
      for (const id of new Set([...earlier.keys(), ...now.keys()])) {
        const [was, is] = [earlier.get(id), now.get(id)];
        if (!isDeepStrictEqual(was, is))
          write.changes.push({ id, kind: (was ?? is).kind, before: was?.value, after: is?.value });
      }
      return fault?.after?.();
    };
    return { ...fault, before, after };
  };
  return { writes, stop: () => Object.assign(faults, { take }) };
}

/** What a request's writes add up to. */
export function netEffect(writes) {
  const net = new Map();
  for (const change of writes.flatMap(({ changes }) => changes))
    net.set(change.id, { ...change, before: (net.get(change.id) ?? change).before });
  return [...net.values()].filter(({ before, after }) => !isDeepStrictEqual(before, after));
}
