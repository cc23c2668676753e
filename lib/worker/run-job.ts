import { Denied } from '../access/identify.ts';
import { joinOffer } from '../access/newcomers.ts';
import { auditRefusal } from '../audit/refusals.ts';
import { type Command, changesIn } from '../commands/query.ts';
import { expireGrant } from '../grants/end.ts';
import type { AskedJob } from '../jobs.ts';
import { findCommand } from '../parsing/invocation.ts';
import { messageOf, Refusal } from '../refusal.ts';
import { changeNamed } from '../requests/change.ts';
import { cancel, decide } from '../requests/deciding/decide.ts';
import { review } from '../requests/deciding/review.ts';
import { submit } from '../requests/deciding/submit.ts';
import { openForm, reopenForm } from '../requests/forms/open-form.ts';
import { reveal } from '../requests/passwords/reveal.ts';
import { Requests } from '../requests/request.ts';
import { advance } from '../requests/running/advance.ts';
import { deliverNotice } from '../requests/telling/post-once.ts';
import type { Services } from '../services.ts';
import { linkButtons } from '../slack/answer.ts';
import { actions } from '../slack/blocks.ts';
import { isSlackError } from '../slack/errors.ts';
import { refusal } from '../slack/message.ts';
import { HOUR, MINUTE } from '../time.ts';
import { answerMessage } from './answer-message.ts';
import type { RunJob } from './consume.ts';
import { publishHome } from './home.ts';
import { once } from './once.ts';
import { reply } from './reply.ts';
import { runQuery } from './run-query.ts';

const COMMANDS_A_MINUTE = 60;

class TooMany extends Refusal {}

export function createJobRunner(catalogue: readonly Command[]): RunJob {
  const changes = changesIn(catalogue);

  async function perform(services: Services, job: AskedJob, delivery: number): Promise<void> {
    // A form was counted when it opened, and refusing its submission would lose what was typed.
    if (job.kind !== 'submit' && job.kind !== 'home') await countCommand(services, job);
    switch (job.kind) {
      case 'query':
        return runQuery(services, catalogue, job, delivery);
      case 'form':
        return openForm(services, changeNamed(changes, job.command), job);
      case 'edit':
        return reopenForm(services, changes, job);
      case 'submit':
        return submit(services, changes, job);
      case 'review':
        return review(services, changes, job);
      case 'decide':
        return decide(services, changes, job);
      case 'cancel':
        return cancel(services, changes, job);
      case 'reveal':
        return reveal(services, job);
      case 'message':
        return answerMessage(services, job);
      case 'home':
        return publishHome(services, catalogue, job.slackId);
    }
  }

  async function commandOf({ table }: Services, job: AskedJob): Promise<string> {
    if (job.kind === 'query') return findCommand(job.text, catalogue).command.name;
    if ('command' in job) return job.command;
    return ('requestId' in job && (await table.get(Requests, job.requestId))?.command) || '';
  }

  async function performOrRefuse(services: Services, job: AskedJob, delivery: number): Promise<void> {
    try {
      await perform(services, job, delivery);
    } catch (error) {
      // The person closed the modal while it was loading.
      if ('viewId' in job && isSlackError(error, 'not_found')) return;
      if (!(error instanceof Refusal)) throw error;
      services.log.info('Refused', { kind: job.kind, cause: error.name });
      if (error instanceof Denied || (job.kind === 'decide' && !(error instanceof TooMany)))
        await auditRefusal(services, job, await commandOf(services, job), error);
      const why = job.kind === 'decide' ? `Your decision was not recorded. ${error.message}` : error.message;
      await reply(services, job, refusal(why, ...actions(linkButtons(joinOffer(error, services.config.POLICY)))));
    }
  }

  return async (services, job, delivery) => {
    if (job.kind === 'notice') return deliverNotice(services, job.key);
    if (job.kind === 'advance') return advance(services, changes, job.requestId);
    if (job.kind === 'revoke') return expireGrant(services, job);
    await once(services, job.id, async () => {
      await performOrRefuse(services, job, delivery);
      if (!((job.kind === 'decide' || job.kind === 'cancel') && job.home)) return;
      await publishHome(services, catalogue, job.slackId).catch((error) =>
        services.log.warn('App Home could not be redrawn', { error: messageOf(error) }),
      );
    });
  };
}

async function countCommand({ table }: Services, { slackId, at, id }: AskedJob): Promise<void> {
  const minute = String(Math.floor(at / MINUTE));
  if (await table.admit({ name: 'rate', key: [slackId, minute], size: COMMANDS_A_MINUTE, expires: at + HOUR }, id))
    return;
  throw new TooMany(`You have reached the limit of ${COMMANDS_A_MINUTE} commands a minute. Try again in a minute.`);
}
