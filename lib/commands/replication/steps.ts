import { ago } from '../../amounts.ts';
import type { Mirror } from '../../astra/app-resources.ts';
import type { Bodies } from '../../astra/bodies.ts';
import { lastTransferOf, transferPeriodOf } from '../../astra/mirrors.ts';
import { Refusal } from '../../refusal.ts';
import { LONG_WORK_MS, NotYet, PATIENCE_MS, type Run, type Step } from '../../requests/step.ts';
import { verbatim } from '../../slash-command.ts';
import { HOUR, MINUTE } from '../../time.ts';
import type { AppTarget } from '../apps/target.ts';
import { placeInWords } from './card.ts';
import { headingOf, type Pair, readMirror, requireAsApproved, stateInWords } from './target.ts';

/** What a replication is to become. A reverse ends in the state that it `beganIn`. */
type Goal = { state: 'established' | 'failedOver'; source: AppTarget; beganIn?: string | undefined };

const isBoundFor = (mirror: Mirror, { state, source }: Goal): boolean =>
  headingOf(mirror) === state && mirror.sourceAppID === source.id;

/** Both ends are always named, so that a write that lands late cannot take its direction from what it finds. */
function naming(source: AppTarget, destination: AppTarget): Omit<Bodies['appMirrors'], 'stateDesired'> {
  return {
    sourceAppID: source.id,
    sourceClusterID: source.clusterId,
    destinationAppID: destination.id,
    destinationClusterID: destination.clusterId,
  };
}

function sendsOnce(pair: Pair, goal: Goal, title: string, body: Bodies['appMirrors']): Step {
  return {
    title,
    irreversible: true,
    atMostOnce: true,
    async look({ astra, sent }) {
      const mirror = sent ? await astra.get('appMirrors', pair.id) : undefined;
      return mirror && isBoundFor(mirror, goal) ? {} : undefined;
    },
    async act({ astra }) {
      await astra.replace('appMirrors', pair.id, (now) => {
        requireAsApproved(now, pair);
        return body;
      });
      return {};
    },
  };
}

/** The replication once it has reached its goal. Astra may show the old state for a moment after it has taken a change. */
async function arrived({ astra, waitedMs, made }: Run, id: string, goal: Goal): Promise<Mirror> {
  const mirror = await readMirror(astra, id, goal.source.name);
  const state = stateInWords(mirror.state);
  if (!isBoundFor(mirror, goal)) {
    if (!made.begun && waitedMs < PATIENCE_MS && headingOf(mirror) !== 'deleted')
      throw new NotYet('Astra has taken it, and has yet to begin.', {}, 'closely');
    throw new Refusal(
      `The replication of ${goal.source.name} is ${state}, and not on its way to what was approved. Someone may have changed it in Astra. Nothing was sent again.`,
    );
  }
  if (mirror.state === goal.state) {
    if (goal.beganIn === goal.state && !made.begun && waitedMs < MINUTE)
      throw new NotYet('Astra has taken it, and may have yet to begin.', {}, 'closely');
    return mirror;
  }
  const trouble = verbatim(mirror.healthStateDetails.join(' '));
  // A replication has no failed state. Health says nothing of a failover, whose source is often down.
  if (goal.state === 'established' && mirror.healthState === 'critical' && waitedMs > PATIENCE_MS)
    throw new Refusal(`It is still ${state}, and its health is critical. Astra goes on trying. ${trouble}`.trim());
  throw new NotYet(`It is ${state}. ${trouble}`.trim(), { begun: 'yes' });
}

const adviceFor = (name: string): string => `Look at the replication of ${name} with \`/astra replications\`.`;

export function failoverSteps(pair: Pair): Step[] {
  const { source, destination } = pair;
  const goal: Goal = { state: 'failedOver', source };
  return [
    sendsOnce(pair, goal, `Fail ${source.name} over to ${placeInWords(destination)}`, {
      stateDesired: goal.state,
      ...naming(source, destination),
    }),
    {
      title: `Wait until it has failed over to ${destination.cluster}`,
      patienceMs: 2 * HOUR,
      mend: adviceFor(source.name),
      async act(run) {
        const age = ago(lastTransferOf(await arrived(run, pair.id, goal)));
        return { note: age ? `It has the data that was transferred ${age}.` : undefined };
      },
    },
  ];
}

export function replicatingSteps(pair: Pair, kept: AppTarget, overwritten: AppTarget): Step[] {
  const goal: Goal = { state: 'established', source: kept };
  const title = `Stop ${overwritten.name} on ${placeInWords(overwritten)}, and overwrite it from ${placeInWords(kept)}`;
  return [
    sendsOnce(pair, goal, title, { stateDesired: goal.state, ...naming(kept, overwritten) }),
    awaitsEstablished(kept, () => pair.id, pair.state),
  ];
}

export function awaitsEstablished(source: AppTarget, idOf: (run: Run) => string, beganIn?: string): Step {
  return {
    title: 'Wait until the replication is established',
    patienceMs: LONG_WORK_MS,
    mend: adviceFor(source.name),
    async act(run) {
      await arrived(run, idOf(run), { state: 'established', source, beganIn });
      const schedules = await run.astra.list('schedules', { within: ['apps', source.id] });
      if (transferPeriodOf(schedules)) return {};
      return { note: `⚠️ No schedule on ${source.cluster} drives further transfers. Add one in Astra.` };
    },
  };
}
