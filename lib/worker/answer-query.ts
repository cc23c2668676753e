import { authorize, requireEnabled } from '../access/authorize.ts';
import { Denied, requireMember } from '../access/identify.ts';
import { isMention, mentionedUser } from '../access/mentions.ts';
import { atLeast } from '../access/roles.ts';
import { readerFor } from '../access/visibility.ts';
import { NotFound } from '../astra/select.ts';
import type { Asking, Command } from '../commands/query.ts';
import type { JobOf } from '../jobs.ts';
import { type Gathered, gather } from '../parsing/gather.ts';
import { commandText, longerCommandHint, type QueryCall } from '../parsing/invocation.ts';
import { doubtsAbout, exportable, type Narrowing, narrowingOf } from '../parsing/narrow.ts';
import { ignoring, Refusal } from '../refusal.ts';
import type { Services } from '../services.ts';
import { noteBlocks, renderAnswer } from '../slack/answer.ts';
import { isLasting, isSlackError } from '../slack/errors.ts';
import { exportRows, wordedRows } from '../slack/export.ts';
import { type Message, say } from '../slack/message.ts';
import type { List, Report } from '../slack/report.ts';
import { formatDay, type Zone } from '../time.ts';
import { count } from '../words.ts';

/** Authorises a query, runs it, and gives the message that answers it. An export's file is sent on the way. */
export async function answerQuery(
  services: Services,
  catalogue: readonly Command[],
  job: JobOf<'query'>,
  call: QueryCall,
): Promise<Message> {
  const { query, format } = call;
  const narrowing = narrowingOf(call);
  const hint = longerCommandHint(call, catalogue);
  const notes: string[] = [];
  const asking = {
    slackId: job.slackId,
    words: call.words,
    catalogue,
    services,
    note: (text: string) => void notes.push(text),
  };

  const { found, zone } = await runAuthorized(call, asking, narrowing.options, job.channelId).catch((error) => {
    throw error instanceof NotFound && hint ? new Refusal(`${error.message} ${hint}`) : error;
  });
  const gathered = found.list && (await narrowed(services, found.list, narrowing, call));
  const report = { ...found, ...(gathered && { list: gathered.narrowed }) };
  if (gathered?.stopped) notes.unshift(gathered.stopped);
  if (hint && report.list?.rows.length === 0) notes.push(hint);
  for (const [collection, amount] of services.astra.unreadable) {
    notes.push(
      `${count(amount, 'item')} among Astra's ${collection} could not be read and ${amount === 1 ? 'is' : 'are'} left out.`,
    );
  }

  const isPartial = notes.length > 0;
  if (gathered && !gathered.stopped && !gathered.narrowed.hasMore)
    notes.push(...doubtsAbout(narrowing, gathered.all, gathered.narrowed));

  const command = commandText(call, catalogue);
  if (!format) {
    const sharedBy = call.share ? job.slackId : undefined;
    const total = gathered?.total ?? 0;
    return renderAnswer(report, {
      notes,
      command,
      sharedBy,
      page: call.page,
      total,
      zone: sharedBy ? undefined : zone,
    });
  }
  const { fields, rows } = exportable(
    { ...report, data: wordedRows(report.data, services.config.SLASH_COMMAND) },
    narrowing,
    query.name,
  );
  const name = `${query.name.replace(' ', '-')}-${formatDay(Date.now())}.${format}`;
  const amount = count(rows.length, report.list?.noun ?? 'row');
  const comment = `${amount} from Astra.${isPartial ? ' Some data is missing: see the reply to your command.' : ''}`;
  await services.slack
    .sendFile(job.slackId, { name, comment, content: exportRows(format, fields, rows) })
    .catch((error) => {
      if (!isLasting(error)) throw error;
      throw new Refusal(
        `The file could not be sent. ${error.message}. Check that the app has the files:write and im:write scopes.`,
      );
    });
  return say(['📎 ', { bold: name }, ` is in your DM with this app. It has ${amount}.`], ...noteBlocks(notes));
}

/** Where nothing matches a Slack id, it is an @mention, and stands for that person's email in Astra. */
async function narrowed(services: Services, list: List, narrowing: Narrowing, call: QueryCall): Promise<Gathered> {
  const asTyped = await gather(list, narrowing, call, services.deadline);
  const { words, filters } = narrowing;
  const mention = [...words, ...filters.map(({ value }) => value)].find(isMention);
  const user = mention && asTyped.narrowed.rows.length === 0 && (await mentionedUser(services, mention));
  if (!user) return asTyped;
  const meant = (text: string): string => (text === mention ? user.email : text);
  const byEmail = { words: words.map(meant), filters: filters.map((each) => ({ ...each, value: meant(each.value) })) };
  return gather(list, { ...narrowing, ...byEmail }, call, services.deadline);
}

async function runAuthorized(
  { query, share }: QueryCall,
  asking: Asking,
  options: Record<string, string>,
  channelId: string | undefined,
): Promise<{ found: Report; zone?: Zone | undefined }> {
  const { services, slackId } = asking;
  requireEnabled(services.config.POLICY, query.name);
  if (query.role === 'anyone') {
    await requireMember(services, slackId);
    if (share) await requireShareable(services, channelId);
    return { found: await query.answer(asking) };
  }
  // Membership is settled first, so that a stranger never gets what `unverified` says.
  if (query.unverified) await requireMember(services, slackId);
  const person = await authorize(services, slackId, query).catch((error) => {
    const isUnknown = error instanceof Refusal && !(error instanceof Denied);
    throw isUnknown && query.unverified ? new Refusal(query.unverified(error)) : error;
  });
  if (share && (atLeast(query.role, 'admin') || query.personal)) {
    throw new Denied(
      `\`/astra ${query.name}\` shows what not everyone may see, so it cannot be shared. Run it without --share.`,
    );
  }
  if (share) await requireShareable(services, channelId);
  const astra = readerFor(services.astra, person, { shared: share });
  return { found: await query.answer({ ...asking, person, options, astra }), zone: person.zone };
}

async function requireShareable({ slack, config }: Services, channelId: string | undefined): Promise<void> {
  const isChannel = channelId !== undefined && !channelId.startsWith('D');
  if (!isChannel) throw new Refusal('--share works in channels only. Run the command there, or without --share.');
  const channel = await slack.channel(channelId).catch((error) => {
    if (!isSlackError(error, 'missing_scope')) return ignoring(isLasting)(error);
    throw new Refusal(
      'The app lacks the scope to see who is in this conversation, which for a group DM is mpim:read. Ask whoever runs the app to add it, or drop --share.',
    );
  });
  if (!channel) {
    throw new Refusal(
      'The app cannot see who is in this conversation, so it will not share here. Add the app to it, or drop --share.',
    );
  }
  const { ALLOWED_CHANNELS: listed, APPROVALS_CHANNEL, NOTIFY_CHANNEL } = config;
  if (listed && !channel.isGroupDm && ![...listed, APPROVALS_CHANNEL, NOTIFY_CHANNEL].includes(channelId))
    throw new Denied('This channel is not in ALLOWED_CHANNELS, so answers cannot be shared here. Drop --share.');
  if (channel.hasOutsiders)
    throw new Denied(
      'This channel is shared with another organisation, so answers cannot be shared here. Drop --share.',
    );
}
