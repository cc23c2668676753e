import * as z from 'zod';
import { findApp } from '../../astra/apps.ts';
import { type CopyKind, listCopies } from '../../astra/copies.ts';
import { Refusal } from '../../refusal.ts';
import { type Change, defineChange } from '../../requests/change.ts';
import { text } from '../../requests/forms/fields.ts';
import { BucketChoice, bucketField, chooseBucket, requireBucket } from './bucket-field.ts';
import { takesCopy } from './copy-steps.ts';
import { generatedName, KubernetesName } from './names.ts';
import { cautionsFor, requireLicence, requireNoStandby, requireReady } from './readiness.ts';
import { AppTarget, appFacts, appField, appLock, reachOf, readApp, targetOf } from './target.ts';

type Input = { app: string; name?: string | undefined; bucket?: string | undefined };

/** `snapshot create` and `backup create`, which differ only in the bucket. */
export function defineCopyCreation(kind: CopyKind, about: { title: string; summary: string }): Change {
  const common = z.object({
    app: appField(),
    name: text('Name', KubernetesName, { hint: "The app's name and the time, if this is empty." }).optional(),
  });
  return defineChange({
    name: `${kind} create`,
    ...about,
    example: 'shop name=before-upgrade',
    mayAsk: 'member',
    needs: 'member',
    approvals: 0,
    byNamespace: 'decide',
    fields: kind === 'backup' ? common.extend({ bucket: bucketField() }) : common,
    schema: z.object({ app: AppTarget, name: z.string(), bucket: BucketChoice, cautions: z.array(z.string()) }),
    async plan(input: Input, { astra, services, requestId }) {
      const [app, bucket] = await Promise.all([findApp(astra, input.app), chooseBucket(astra, input.bucket)]);
      const name = input.name ?? generatedName(app.name, requestId);
      return { app: targetOf(app), name, bucket, cautions: await cautionsFor(services.astra, app, kind) };
    },
    async check({ app, name, bucket }, { astra, services }) {
      const now = await readApp(astra, app);
      requireNoStandby(now);
      requireReady(now, kind === 'backup' ? 'backed up' : 'snapshotted');
      const [copies] = await Promise.all([
        listCopies(astra, kind, app.id),
        requireLicence(services.astra),
        kind === 'backup' && requireBucket(astra, bucket),
      ]);
      if (copies.some((copy) => copy.name === name))
        throw new Refusal(`${app.name} already has a ${kind} named ${name}. Choose another name.`);
    },
    describe: ({ app, name, bucket, cautions }) => ({
      title: kind === 'backup' ? `Back up ${app.name}` : `Take a snapshot of ${app.name}`,
      target: app.name,
      facts: [...appFacts(app), ['Name', name], ['Bucket', kind === 'backup' ? (bucket?.name ?? 'the default') : '']],
      warnings: cautions,
      locks: [appLock(app, kind)],
      reach: reachOf(app),
      offers: () => [{ label: `Open ${app.name}`, command: `app ${app.id}` }],
    }),
    steps: ({ app, name, bucket }) => takesCopy({ app, kind, name, bucketId: bucket?.id }),
  });
}
