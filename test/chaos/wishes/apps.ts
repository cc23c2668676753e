import { withId } from '../history/picture.ts';
import { maySee, personOf } from '../model/roles.ts';
import { addBackup, addNeighbour, meddlingBy, relabel, restoreDirectly, squat } from '../world/app-meddling.ts';
import { aimAtApp, anyApp, anySource, ofApp, TEAMWORK, workOn } from './app-targets.ts';
import { isKept } from './copies.ts';

const hasTeam = ({ labels }) => labels?.some(({ name }) => name === 'team');
const isAdded = ({ name }) => /^(managed|clone|lodger)-/.test(name);
const claimsName = ({ clusterId, name }) => [`the name ${name} on ${clusterId}`];

export const wishes = [
  {
    ...TEAMWORK,
    command: 'app manage',
    weight: 1,
    approvals: 0,
    make({ random, world, slackId }) {
      const access = personOf(world, slackId)?.access;
      const seen = world.namespaces.filter((each) => each.isLive && hasTeam(each) && access && maySee(access, each));
      const first = random.pick(seen);
      if (!first) return undefined;
      const { clusterID } = first;
      const chosen = [...new Set([first, random.pick(seen.filter((each) => each.clusterID === clusterID))])];
      const name = `managed-${10 + random.below(8)}`;
      return {
        words: `cluster=${clusterID} namespaces=${chosen.map(({ id }) => id).join()}`,
        values: { name },
        target: name,
        name,
        clusterId: clusterID,
        chosen,
      };
    },
    asSubmitted({ clusterId, chosen }, values) {
      const names = chosen.filter(({ id }) => values.namespaces.includes(id)).map(({ name }) => name);
      return { defines: { clusterID: clusterId, namespaces: names.sort().join(' ') } };
    },
    effect: '+apps',
    isRight: ({ defines }, [{ after }]) => after.namespaces.split(' ').sort().join(' ') === defines.namespaces,
    mayKeep: (verdict) => verdict.includes('was kept, because it has snapshots or backups'),
    claims: claimsName,
    meddle(scene, { target, defines: { clusterID, namespaces } }) {
      const made = scene.astra.app(target);
      if (made) return addBackup(scene, made);
      return relabel(scene, { clusterID, namespaceScopedResources: [{ namespace: namespaces.split(' ')[0] }] });
    },
  },
  {
    ...TEAMWORK,
    command: 'app restore',
    weight: 3,
    approvals: 1,
    isDestructive: true,
    isCancellable: true,
    make(scene) {
      const app = anyApp(scene, (each) => ofApp(scene.world.finished, each.id).length > 0);
      const [from, hasSafety] = [anySource(scene, app), scene.random.chance(0.6)];
      const words = `from=${from?.copyId} safetyBackup=${hasSafety ? 'yes' : 'no'}`;
      return from && aimAtApp(app, words, { copyId: from.copyId, hasSafety });
    },
    effect: '+appBackups? +restores',
    mayKeep: isKept,
    claims: workOn('backup', 'snapshot'),
    meddle: meddlingBy(addNeighbour, addBackup, restoreDirectly),
  },
  {
    ...TEAMWORK,
    command: 'app clone',
    weight: 1,
    approvals: 0,
    byNamespace: 'ask',
    make(scene) {
      const { random, world } = scene;
      const app = anyApp(scene);
      if (!app) return undefined;
      const clusterId = random.chance(0.7) ? app.clusterID : random.pick(world.apps).clusterID;
      const [name, sources] = [`clone-${10 + random.below(30)}`, app.namespaces.split(' ')];
      const taken = random.pick(world.namespaces.filter((each) => each.clusterID === clusterId && hasTeam(each)));
      const namespace = (sources.length === 1 && random.chance(0.25) && taken?.name) || name;
      const destinations = sources.length > 1 ? sources.map((source) => `${namespace}-${source}`) : [namespace];
      const from = random.chance(0.6) && anySource(scene, app);
      const words = `cluster=${clusterId} ${from ? `from=${from.copyId}` : ''}`;
      return aimAtApp(app, words, { values: { namespace, name }, name, clusterId, destinations });
    },
    effect: '+apps',
    claims: claimsName,
    meddle: meddlingBy(squat),
  },
  {
    ...TEAMWORK,
    command: 'app unmanage',
    weight: 1,
    needs: 'admin',
    approvals: 1,
    isDestructive: true,
    byNamespace: 'ask',
    make: (scene) => aimAtApp((scene.random.chance(0.6) && anyApp(scene, isAdded)) || anyApp(scene)),
    effect: '-apps',
    isReached: ({ targetId }, world) => !withId(world.apps, targetId),
    atStake: ({ targetId }, world) =>
      Object.entries({ appBackups: 'backup', appSnaps: 'snapshot', schedules: 'schedule' }).map(([kind, noun]) => [
        ofApp(world[kind], targetId).length,
        noun,
      ]),
    // A schedule replaces its copies as it goes, so only their number can have been approved.
    erases: ({ targetId }, copy, { wasThere }) => copy.appId === targetId && (wasThere || Boolean(copy.scheduleID)),
    claims: workOn('backup', 'snapshot', 'removal', 'schedule'),
    meddle: meddlingBy(addBackup, addBackup),
  },
];
