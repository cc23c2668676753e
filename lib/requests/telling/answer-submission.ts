import { Denied } from '../../access/identify.ts';
import { joinOffer } from '../../access/newcomers.ts';
import { auditRefusal } from '../../audit/refusals.ts';
import type { JobOf } from '../../jobs.ts';
import { ignoring, Refusal } from '../../refusal.ts';
import type { Services } from '../../services.ts';
import { linkButtons } from '../../slack/answer.ts';
import { actions, button, context, type Inline, paragraph } from '../../slack/blocks.ts';
import { isLasting } from '../../slack/errors.ts';
import { message, say } from '../../slack/message.ts';
import { worded } from '../../slash-command.ts';
import { DAY } from '../../time.ts';
import { clip, count } from '../../words.ts';
import type { Change } from '../change.ts';
import { unticked } from '../forms/fields.ts';
import { ACTIONS } from '../forms/metadata.ts';
import { Drafts } from '../forms/open-form.ts';
import type { Request } from '../request.ts';
import { announce } from './post-once.ts';

const DRAFT_KEPT_MS = 7 * DAY;
/** More than these come as a file too. */
const MOST_DETAILS = 25;

export class NeedsReason extends Refusal {}

export async function tellRefused(
  services: Services,
  change: Change,
  job: JobOf<'submit'>,
  error: Refusal,
): Promise<void> {
  const { requestId, slackId, values } = job;
  await auditRefusal(services, job, change.name, error);
  const editable = !(error instanceof Denied);
  const needsReason = error instanceof NeedsReason;
  if (editable)
    await services.table.put(Drafts, requestId, {
      slackId,
      command: change.name,
      values: { ...unticked(change.fields), ...values },
      needsReason,
      until: Date.now() + DRAFT_KEPT_MS,
    });
  const hasUnkept =
    job.sealed !== undefined || Object.values(values).some((value) => typeof value === 'object' && 'url' in value);
  const blocks = [
    paragraph(['⚠️ ', { bold: change.title }, ' was not submitted. Nothing was changed.']),
    paragraph(error.message, ...error.details.slice(0, MOST_DETAILS).map((detail) => clip(detail, 300))),
    ...(editable ? actions([button('Edit', ACTIONS.edit, requestId, 'primary')]) : []),
    ...actions(linkButtons(joinOffer(error, services.config.POLICY))),
    ...(editable && hasUnkept ? [context('Edit brings back what you entered, apart from secrets and files.')] : []),
  ];
  if (error.details.length > MOST_DETAILS) {
    const file = {
      name: 'problems.txt',
      content: worded(`${error.details.join('\n')}\n`, services.config.SLASH_COMMAND),
      comment: `All ${count(error.details.length, 'problem')}.`,
    };
    await services.slack.sendFile(slackId, file).catch(ignoring(isLasting));
  }
  await announce(services, `refused/${job.id}`, slackId, message(`${change.title} was not submitted`, blocks));
}

export async function remindToDelete(
  services: Services,
  { fields }: Change,
  { values, requestId, slackId }: JobOf<'submit'>,
): Promise<void> {
  for (const { name, widget } of fields) {
    const upload = values[name];
    if (widget.type !== 'file' || !widget.sensitive || typeof upload !== 'object' || Array.isArray(upload)) continue;
    const line: Inline[] = [
      '🧹 Delete ',
      { bold: upload.name },
      ' from your files in Slack. It holds credentials, and the app no longer needs it.',
    ];
    await announce(services, `delete-file/${requestId}/${name}`, slackId, say(line));
  }
}

export function tellFirstStands(
  services: Services,
  { summary }: Request,
  { id, slackId }: JobOf<'submit'>,
): Promise<void> {
  const line = [
    '⚠️ That form was submitted twice, and the first submission stands: ',
    { bold: summary.title },
    '. If the second differed, cancel the request or undo the change, and ask again.',
  ];
  return announce(services, `twice/${id}`, slackId, say(line));
}
