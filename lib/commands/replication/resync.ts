import * as z from 'zod';
import { namespacesOf } from '../../astra/apps.ts';
import { selectOne } from '../../astra/select.ts';
import { Refusal } from '../../refusal.ts';
import { defineChange } from '../../requests/change.ts';
import { type Choice, type PickerContext, picker } from '../../requests/forms/fields.ts';
import { Neighbours, neighbourLoss, readNeighbours } from '../apps/neighbours.ts';
import { AppTarget, readApp } from '../apps/target.ts';
import { lastTransferFact, neighboursBeyond, neighboursFact, placeInWords, sharingWarning } from './card.ts';
import { overwritingLocks, requireBothEnds } from './overwriting.ts';
import { replicatingSteps } from './steps.ts';
import { endsOf, findPair, listReplications, Pair, reachOfBoth, replicationField } from './target.ts';

export const replicationResync = defineChange({
  name: 'replication resync',
  title: 'Resync after a failover',
  summary: "Replicate again after a failover: keep one side's data, and overwrite the other's",
  example: 'shop keep=dr-site',
  mayAsk: 'member',
  needs: 'admin',
  approvals: 1,
  destructive: true,
  byNamespace: 'ask',
  fields: z.object({
    app: replicationField(),
    keep: picker('Cluster whose data is kept', {
      noun: 'side',
      hint: 'The app on the other one is stopped and overwritten.',
      after: 'app',
      ordered: true,
      choices: sides,
    }),
  }),
  schema: z.object({ pair: Pair, kept: AppTarget, overwritten: AppTarget, neighbours: Neighbours }),
  async plan(input, { astra, services }) {
    const pair = await findPair(astra, input.app, 'failedOver', 'resynced');
    const kept = selectSide(pair, input.keep);
    const overwritten = kept === pair.source ? pair.destination : pair.source;
    const neighbours = await readNeighbours(services.astra, await readApp(astra, overwritten));
    return { pair, kept, overwritten, neighbours };
  },
  check: ({ pair }, { astra }) => requireBothEnds(astra, pair, 'A resync needs both. Ask again once it is back.'),
  losses: ({ overwritten, neighbours }) => [neighbourLoss(overwritten.id, neighbours)],
  describe: ({ pair, kept, overwritten, neighbours }) => ({
    title: `Resync ${pair.source.name}: keep ${kept.cluster}, overwrite ${overwritten.cluster}`,
    target: pair.source.name,
    facts: [
      ['Data that survives', `${placeInWords(kept)}, where the app goes on running`],
      ['Stopped and overwritten', `${placeInWords(overwritten)}, which becomes the standby`],
      neighboursFact(overwritten, neighbours),
      lastTransferFact(pair),
    ],
    beyondReach: neighboursBeyond(neighbours),
    warnings: [
      kept.id === pair.source.id
        ? `This discards the failover: everything written on ${placeInWords(overwritten)} since then is lost, with no way back.`
        : `Whatever was written on ${placeInWords(overwritten)} after the last transfer is lost, with no way back.`,
      sharingWarning(neighbours, 'is stopped and overwritten'),
    ],
    locks: overwritingLocks(pair, overwritten),
    reach: reachOfBoth(pair),
  }),
  steps: ({ pair, kept, overwritten }) => replicatingSteps(pair, kept, overwritten),
});

/** Within one cluster, a side goes by its app's id. */
async function sides({ astra, parent }: PickerContext): Promise<Choice[]> {
  const { all } = parent ? await listReplications(astra) : { all: [] };
  const found = all.find((each) => endsOf(each).some(({ id }) => id === parent));
  const isWithinCluster = found?.mirror.sourceClusterID === found?.mirror.destinationClusterID;
  return endsOf(found ?? {}).map((app) => ({
    label: `${app.clusterName} (${app === found?.source ? 'where it ran before' : 'where it failed over to'}: ${namespacesOf(app).join(', ')})`,
    value: isWithinCluster ? app.id : app.clusterID,
  }));
}

function selectSide(pair: Pair, typed: string): AppTarget {
  const ends = endsOf(pair);
  const byApp = ends.find(({ id }) => id === typed);
  if (byApp) return byApp;
  if (pair.source.clusterId === pair.destination.clusterId)
    throw new Refusal(
      `Both sides are on ${pair.source.cluster}. Choose the one to keep in the form, by its namespaces.`,
    );
  const clusters = ends.map((end) => ({ id: end.clusterId, end }));
  return selectOne(clusters, typed, `side of ${pair.source.name} on`, ({ end }) => end.cluster).end;
}
