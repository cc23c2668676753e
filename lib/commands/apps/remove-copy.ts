import * as z from 'zod';
import { roughly } from '../../amounts.ts';
import { findApp } from '../../astra/apps.ts';
import type { AstraReader } from '../../astra/client.ts';
import { type AppCopy, COPY_COLLECTIONS, type CopyKind, isSound, isUnderWay, listCopies } from '../../astra/copies.ts';
import { Refusal } from '../../refusal.ts';
import { type Change, defineChange } from '../../requests/change.ts';
import { deletes } from '../../requests/step.ts';
import { SECOND } from '../../time.ts';
import { humanize } from '../../words.ts';
import { CopyTarget, copyField, copyInWords, copyTargetOf, readCopy, selectCopy } from './copy-fields.ts';
import { awaitsRemoval } from './copy-steps.ts';
import { AppTarget, appFacts, appField, appLock, copyLock, reachOf, readApp, targetOf } from './target.ts';

const isLastSound = (copy: AppCopy, all: AppCopy[]): boolean =>
  isSound(copy) && !all.some((other) => other.id !== copy.id && isSound(other));

/** `snapshot remove` and `backup remove`. */
export function defineCopyRemoval(kind: CopyKind, summary: string): Change {
  return defineChange({
    name: `${kind} remove`,
    title: `Remove a ${kind}`,
    summary,
    example: `shop ${kind}=before-upgrade`,
    mayAsk: 'member',
    needs: 'member',
    approvals: 1,
    destructive: true,
    byNamespace: 'decide',
    fields: z.object({ app: appField(), [kind]: copyField(humanize(kind), kind) }),
    schema: z.object({ app: AppTarget, copy: CopyTarget, isLast: z.boolean() }),
    async plan(input, { astra }) {
      const app = await findApp(astra, input.app ?? '');
      const all = await listCopies(astra, kind, app.id);
      const copy = selectCopy(all, input[kind] ?? '', kind, app);
      return { app: targetOf(app), copy: copyTargetOf(copy), isLast: kind === 'backup' && isLastSound(copy, all) };
    },
    async check({ app, copy, isLast }, { astra }) {
      await readApp(astra, app);
      const all = await listCopies(astra, kind, app.id);
      const now = all.find(({ id }) => id === copy.id);
      if (!now || now.state === 'deleting') throw new Refusal(`The ${kind} ${copy.name} is no longer in Astra.`);
      if (isUnderWay(now))
        throw new Refusal(
          `The ${kind} ${copy.name} is still being taken. Whoever asked for it can cancel it from their DM.`,
        );
      if (now.state !== copy.state)
        throw new Refusal(`The ${kind} ${copy.name} is now ${now.state}. Ask again, if it should still go.`);
      if (kind === 'backup' && !isLast && isLastSound(now, all))
        throw new Refusal(
          `${copy.name} has become the last good backup of ${app.name}. Ask again, if it should still go.`,
        );
      await (kind === 'backup' ? requireUnlocked(astra, now) : requireUnused(astra, app, now));
    },
    describe: ({ app, copy, isLast }) => ({
      title: `Remove the ${kind} ${copy.name} of ${app.name}`,
      target: app.name,
      facts: [...appFacts(app), ['What is erased', copyInWords(copy)], ['State', copy.state]],
      warnings: [
        isLast &&
          `This is the last good backup of ${app.name}. Without it, the app could not be recovered if its cluster were lost.`,
      ],
      locks: [appLock(app, 'copies'), copyLock(copy.id)],
      reach: reachOf(app),
    }),
    steps: ({ app, copy }) => [
      deletes(COPY_COLLECTIONS[kind], copy.id, { title: `Delete the ${kind} ${copy.name}` }, ['apps', app.id]),
      awaitsRemoval(({ astra }) => readCopy(astra, app, copy)),
    ],
  });
}

async function requireUnlocked(astra: AstraReader, backup: AppCopy): Promise<void> {
  const bucket = backup.bucketID ? await astra.get('buckets', backup.bucketID) : undefined;
  const until = backup.at + (bucket?.retentionTime ?? 0) * SECOND;
  if (backup.state === 'completed' && until > Date.now())
    throw new Refusal(
      `The bucket ${bucket?.name} keeps ${backup.name} from being deleted for ${roughly(until - Date.now())} more.`,
    );
}

async function requireUnused(astra: AstraReader, app: AppTarget, snapshot: AppCopy): Promise<void> {
  const fed = (await listCopies(astra, 'backup', app.id)).find(
    (each) => each.snapshotID === snapshot.id && isUnderWay(each),
  );
  if (fed)
    throw new Refusal(`The backup ${fed.name} is being made from that snapshot. Ask again once it has finished.`);
}
