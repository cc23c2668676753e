import * as z from 'zod';
import { findApp } from '../../astra/apps.ts';
import { listAllCopies } from '../../astra/copies.ts';
import { Refusal } from '../../refusal.ts';
import { defineChange } from '../../requests/change.ts';
import { checkbox } from '../../requests/forms/fields.ts';
import { BucketChoice, requireBucket } from './bucket-field.ts';
import {
  CopyTarget,
  copyInWords,
  copyTargetOf,
  doubtWarning,
  requireRestorable,
  selectCopy,
  sourceField,
} from './copy-fields.ts';
import { takesCopy } from './copy-steps.ts';
import { generatedName } from './names.ts';
import { Neighbours, neighbourLoss, neighboursInWords, readNeighbours } from './neighbours.ts';
import { cautionsFor, requireIdle, requireLicence, requireNoStandby } from './readiness.ts';
import { restoreSteps } from './restore-steps.ts';
import {
  AppTarget,
  appFacts,
  appField,
  appLock,
  copyLock,
  namespaceLock,
  reachOf,
  readApp,
  targetOf,
} from './target.ts';

export const appRestore = defineChange({
  name: 'app restore',
  title: 'Restore an app',
  summary: 'Overwrite an app and its data with one of its backups or snapshots',
  example: 'shop from=before-upgrade',
  mayAsk: 'member',
  needs: 'member',
  approvals: 1,
  destructive: true,
  byNamespace: 'decide',
  fields: z.object({
    app: appField(),
    from: sourceField('Restore from'),
    safetyBackup: checkbox('Back the app up first, so that there is a way back', { initial: 'yes' }),
  }),
  /** `safety` is the name of the backup to take first. */
  schema: z.object({
    app: AppTarget,
    from: CopyTarget,
    safety: z.string().optional(),
    bucket: BucketChoice,
    neighbours: Neighbours,
    cautions: z.array(z.string()),
  }),
  async plan(input, { astra, services, requestId }) {
    const app = await findApp(astra, input.app);
    const [buckets, copies, neighbours, cautions] = await Promise.all([
      astra.list('buckets'),
      listAllCopies(astra, app.id),
      readNeighbours(services.astra, app),
      cautionsFor(services.astra, app, 'restore'),
    ]);
    const from = copyTargetOf(selectCopy(copies, input.from, 'copy', app));
    const safety = input.safetyBackup ? generatedName('before-restore', requestId) : undefined;
    // The form has no bucket, and the app's cloud may have no default one.
    const usual = copies.find(({ kind }) => kind === 'backup')?.bucketID;
    const bucket = BucketChoice.parse(buckets.find(({ id, state }) => id === usual && state === 'available'));
    return { app: targetOf(app), from, safety, bucket, neighbours, cautions };
  },
  async check({ app, from, safety, bucket }, { astra, services }) {
    const now = await readApp(astra, app);
    requireNoStandby(now);
    requireIdle(now);
    if (safety && now.state !== 'ready')
      throw new Refusal(
        `${app.name} is ${now.state}, so it cannot be backed up first. To restore it anyway, untick the safety backup.`,
      );
    await Promise.all([
      requireRestorable(astra, app, from),
      requireLicence(services.astra),
      safety && requireBucket(astra, bucket),
    ]);
  },
  losses: ({ app, neighbours }) => [neighbourLoss(app.id, neighbours)],
  describe: ({ app, from, safety, bucket, neighbours, cautions }) => ({
    title: `Restore ${app.name} from ${from.name}`,
    target: app.name,
    facts: [
      ...appFacts(app, 'Namespaces overwritten'),
      ['From', copyInWords(from)],
      ['Other apps in those namespaces', neighboursInWords(neighbours)],
      ['Safety backup', safety ? `${safety}, taken first, to ${bucket?.name ?? 'the default bucket'}` : 'none'],
    ],
    beyondReach: [
      {
        label: 'Those with other namespaces too',
        things: neighbours.beyond.map(({ id, name }) => ({ name, reach: { appIds: [id], places: [] } })),
      },
    ],
    warnings: [
      `What was written since that ${from.kind} is lost${safety ? ' from the app' : ', with no way back'}. The app is down meanwhile, and may need twice its space.`,
      doubtWarning(from),
      neighbours.inside.length + neighbours.beyond.length > 0 &&
        'Whatever the other apps share with this one is overwritten too.',
      ...cautions,
    ],
    locks: [
      ...(['backup', 'snapshot', 'clone'] as const).map((work) => appLock(app, work)),
      copyLock(from.id),
      ...app.namespaces.map((name) => namespaceLock(app.clusterId, name)),
    ],
    reach: reachOf(app),
    offers: ({ backup, finished }, state) => {
      const label = state === 'succeeded' ? 'Go back to before this restore' : 'Restore from the safety backup';
      const command = `app restore app=${app.id} from=${backup}${state === 'succeeded' ? '' : ' safetyBackup=no'}`;
      return [
        ...(finished && state !== 'rolled-back' ? [{ label, command }] : []),
        { label: `Open ${app.name}`, command: `app ${app.id}` },
      ];
    },
  }),
  steps: ({ app, from, safety, bucket }) => [
    ...(safety
      ? takesCopy({
          app,
          kind: 'backup',
          name: safety,
          bucketId: bucket?.id,
          title: `Start the safety backup ${safety}`,
        })
      : []),
    ...restoreSteps(app, from),
  ],
});
