import { answerQuery } from '../commands/answer-query.ts';
import { findCommand, readQueryCall } from '../commands/invocation.ts';
import type { Command } from '../commands/query.ts';
import type { AskedJob, JobOf } from '../jobs.ts';
import { Refusal } from '../refusal.ts';
import { deliverNotice } from '../requests/notices.ts';
import type { Services } from '../services.ts';
import { refusal, say } from '../slack/message.ts';
import { HOUR, MINUTE, SECOND } from '../time.ts';
import type { RunJob } from './consume.ts';
import { once } from './once.ts';
import { reply } from './reply.ts';

const COMMANDS_A_MINUTE = 60;
const SLOW_MS = 4 * SECOND;

export function createJobRunner(catalogue: readonly Command[]): RunJob {
  async function runQuery(services: Services, job: JobOf<'query'>, delivery: number): Promise<void> {
    await countCommand(services, job);
    const { command, rest } = findCommand(job.text, catalogue);
    const call = readQueryCall(command, rest, catalogue);
    const { responseUrl } = job;
    let reassured: Promise<unknown> | undefined;
    const slow = setTimeout(() => {
      if (!responseUrl || delivery > 1) return;
      reassured = services.slack
        .respond(responseUrl, say('⏳ This is taking a while. The answer will follow here.'))
        .catch(() => {});
    }, SLOW_MS);
    const answer = await answerQuery(services, catalogue, job, call).finally(() => {
      clearTimeout(slow);
      return reassured;
    });
    await reply(services, job, answer, call.share ? 'share' : job.replace ? 'replace' : undefined);
  }

  return async (services, job, delivery) => {
    if (job.kind === 'notice') return deliverNotice(services, job.key);
    await once(services, job.id, () =>
      runQuery(services, job, delivery).catch((error) => {
        if (!(error instanceof Refusal)) throw error;
        services.log.info('Refused', { kind: job.kind, cause: error.name });
        return reply(services, job, refusal(error.message));
      }),
    );
  };
}

async function countCommand({ table }: Services, { slackId, at, id }: AskedJob): Promise<void> {
  const minute = String(Math.floor(at / MINUTE));
  if (await table.admit({ name: 'rate', key: [slackId, minute], size: COMMANDS_A_MINUTE, expires: at + HOUR }, id))
    return;
  throw new Refusal(`You have reached the limit of ${COMMANDS_A_MINUTE} commands a minute. Try again in a minute.`);
}
