import * as z from 'zod';
import { createHttp, type Http, type HttpReply, type HttpRequest, TooLarge } from '../http.ts';
import { Refusal } from '../refusal.ts';
import { DEFAULT_COMMAND, worded } from '../slash-command.ts';
import { SECOND } from '../time.ts';
import type { Block } from './blocks.ts';
import { isSlackError, mayBeAboutBlocks, SlackError } from './errors.ts';
import { escapeText, type Message, type Modal, message } from './message.ts';
import { outgoing, wordedBlocks } from './outgoing.ts';
import { withoutTables } from './tables.ts';
import { createWeb, type TokenSource, type Web } from './web.ts';

const SLACK_DOMAINS = /(^|\.)slack(-gov)?\.com$/;
const REDIRECTS = [301, 302, 303, 307, 308];
const MAX_REDIRECTS = 3;
const NO_UNFURL = { unfurl_links: false, unfurl_media: false };

const Member = z.lazy(() =>
  z.object({
    id: z.string(),
    team_id: z.string().optional(),
    deleted: z.boolean().optional(),
    is_bot: z.boolean().optional(),
    is_stranger: z.boolean().optional(),
    is_restricted: z.boolean().optional(),
    is_ultra_restricted: z.boolean().optional(),
    is_email_confirmed: z.boolean().optional(),
    enterprise_user: z
      .object({ enterprise_id: z.string().optional(), teams: z.array(z.string()).nullish() })
      .optional(),
    real_name: z.string().optional().catch(undefined),
    tz: z.string().optional().catch(undefined),
    /** Seconds ahead of UTC. */
    tz_offset: z.number().optional().catch(undefined),
    profile: z
      .object({ email: z.string().nullish(), first_name: z.string().nullish(), last_name: z.string().nullish() })
      .optional(),
  }),
);
export type Member = z.infer<typeof Member>;

const MemberPage = z.lazy(() =>
  z.object({
    members: z.array(z.unknown()),
    response_metadata: z.object({ next_cursor: z.string().nullish() }).nullish(),
  }),
);

export type Channel = {
  name: string;
  hasApp: boolean;
  hasOutsiders: boolean;
  archived: boolean;
  isGroupDm: boolean;
  isPrivate: boolean;
};
export type Posted = { channel: string; ts: string };
export type Upload = { name: string; content: string; comment: string };
type Reach = { timeout?: number; http?: Http | undefined; command?: string };

/** What the app does in Slack. Any failure is a `SlackError`, and nothing is retried here. */
export class SlackClient {
  private readonly http: Http;
  private readonly web: Web;
  private readonly apiUrl: string;
  private readonly token: TokenSource;
  private readonly timeout: number;
  private readonly command: string;

  constructor(
    apiUrl: string,
    token: TokenSource,
    { timeout = 6 * SECOND, http = createHttp(), command = DEFAULT_COMMAND }: Reach = {},
  ) {
    this.command = command;
    this.http = http;
    this.timeout = timeout;
    this.apiUrl = apiUrl;
    this.token = token;
    this.web = createWeb({ http, apiUrl, token, timeout });
  }

  async installation(): Promise<{ teamId: string; team: string; scopes: string[] }> {
    const reply = await this.web('auth.test', (api) => api.auth.test());
    return { teamId: reply.team_id ?? '', team: reply.team ?? '', scopes: reply.response_metadata?.scopes ?? [] };
  }

  member(user: string): Promise<Member | undefined> {
    return memberOf(this.web('users.info', (api) => api.users.info({ user })));
  }

  memberByEmail(email: string): Promise<Member | undefined> {
    return memberOf(this.web('users.lookupByEmail', (api) => api.users.lookupByEmail({ email })));
  }

  /** One page of the workspace's accounts, deactivated ones too. It may hold fewer than `limit` and not be the last. */
  async members(limit: number, cursor?: string): Promise<{ members: Member[]; next: string | undefined }> {
    const reply = await this.web('users.list', (api) => api.users.list({ limit, ...(cursor && { cursor }) }));
    const page = MemberPage.safeParse(reply).data;
    if (!page) throw new SlackError('users.list', 'unreadable_reply');
    return {
      members: page.members.flatMap((member) => Member.safeParse(member).data ?? []),
      next: page.response_metadata?.next_cursor || undefined,
    };
  }

  /** Nothing, for a channel that does not exist or a private one that the app is not in. */
  async channel(id: string): Promise<Channel | undefined> {
    try {
      const { channel } = await this.web('conversations.info', (api) => api.conversations.info({ channel: id }));
      return (
        channel && {
          name: channel.name ?? id,
          hasApp: channel.is_member === true,
          hasOutsiders: Boolean(channel.is_ext_shared || channel.is_pending_ext_shared),
          archived: channel.is_archived === true,
          isGroupDm: channel.is_mpim === true,
          isPrivate: channel.is_private === true,
        }
      );
    } catch (error) {
      if (isSlackError(error, 'channel_not_found')) return undefined;
      throw error;
    }
  }

  /** A user's id as the channel makes a DM. A reply in a thread also shows in the channel, or few would see it. */
  async post(channel: string, content: Message, threadTs?: string): Promise<Posted> {
    const thread = threadTs ? { thread_ts: threadTs, reply_broadcast: true } : {};
    const reply = await orPlainly(content, (each) =>
      this.web('chat.postMessage', (api) =>
        api.chat.postMessage({ channel, ...outgoing(each, this.command, 'post'), ...thread, ...NO_UNFURL }),
      ),
    );
    return { channel: reply.channel ?? channel, ts: reply.ts ?? '' };
  }

  async update({ channel, ts }: Posted, content: Message): Promise<void> {
    await this.web('chat.update', (api) =>
      api.chat.update({ channel, ts, ...outgoing(content, this.command, 'update') }),
    );
  }

  /** Answers a command or a click: privately in a new message, in place of the clicked one, or to the channel. */
  async respond(url: string, content: Message, how: 'private' | 'replace' | 'share' = 'private'): Promise<void> {
    const manner = { response_type: how === 'share' ? 'in_channel' : 'ephemeral', replace_original: how === 'replace' };
    await orPlainly(content, async (each) => {
      const body = JSON.stringify({
        ...outgoing(each, this.command, how === 'share' ? 'post' : 'reply'),
        ...manner,
        ...NO_UNFURL,
      });
      const reply = await this.follow('response_url', url, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body,
      });
      if (reply.status !== 200 || /"ok"\s*:\s*false/.test(reply.body.toString()))
        throw replyError('response_url', reply);
    });
  }

  async openModal(triggerId: string, modal: Modal): Promise<string> {
    const view = this.worded(modal);
    return (await this.web('views.open', (api) => api.views.open({ trigger_id: triggerId, view }))).view?.id ?? '';
  }

  async updateModal(viewId: string, modal: Modal): Promise<void> {
    const view = this.worded(modal);
    await this.web('views.update', (api) => api.views.update({ view_id: viewId, view }));
  }

  async publishHome(user: string, blocks: Block[]): Promise<void> {
    const view = this.worded({ type: 'home' as const, blocks });
    await this.web('views.publish', (api) => api.views.publish({ user_id: user, view }));
  }

  async sendFile(user: string, { name, content, comment }: Upload): Promise<void> {
    const body = Buffer.from(content);
    const [dm, slot] = await Promise.all([
      this.web('conversations.open', (api) => api.conversations.open({ users: user })),
      this.web('files.getUploadURLExternal', (api) =>
        api.files.getUploadURLExternal({ filename: name, length: body.length }),
      ),
    ]);
    const headers = { 'content-type': 'application/octet-stream' };
    const reply = await this.follow('file upload', slot.upload_url ?? '', { method: 'POST', headers, body });
    if (reply.status !== 200) throw replyError('file upload', reply);
    await this.web('files.completeUploadExternal', (api) =>
      api.files.completeUploadExternal({
        files: [{ id: slot.file_id ?? '', title: name }],
        channel_id: dm.channel?.id ?? '',
        initial_comment: escapeText(worded(comment, this.command)),
      }),
    );
  }

  /** Throws `TooLarge` past `maxBytes`. */
  async download(url: string, maxBytes: number): Promise<Buffer> {
    const headers = { authorization: `Bearer ${await this.token(false)}` };
    const get = (address: string): Promise<HttpReply> =>
      this.follow('file download', address, { method: 'GET', headers, maxBytes });
    let [address, reply] = [url, await get(url)];
    // On Enterprise Grid a file may be at another of Slack's hosts, which needs the token again.
    for (let hops = 1; REDIRECTS.includes(reply.status); hops++) {
      const { location = '' } = reply.headers;
      const next = URL.canParse(location, address) ? new URL(location, address) : undefined;
      if (!next || !this.isSlack(next)) {
        throw new Refusal(
          `Slack redirected the download to ${next?.host || 'an address'}, which is not Slack over https, so the app did not follow. If that is a sign-in page, check that the app has the files:read scope.`,
        );
      }
      if (hops > MAX_REDIRECTS)
        throw new Refusal(`Slack redirected the download more than ${MAX_REDIRECTS} times. Attach the file again.`);
      [address, reply] = [next.href, await get(next.href)];
    }
    const isPage = /^\s*<(!doctype html|html)/i.test(reply.body.toString('utf8', 0, 200));
    if ((reply.status === 200 && isPage) || [401, 403].includes(reply.status)) {
      throw new Refusal(
        'Slack sent a web page, such as its sign-in page, instead of the file. The app needs the files:read scope: add it, then install the app again.',
      );
    }
    if (reply.status !== 200) throw replyError('file download', reply);
    return reply.body;
  }

  private worded<View extends { blocks: Block[] }>(view: View): View {
    return { ...view, blocks: wordedBlocks(view.blocks, this.command) };
  }

  private isSlack(url: URL): boolean {
    return (
      (url.protocol === 'https:' && SLACK_DOMAINS.test(url.hostname)) || url.origin === new URL(this.apiUrl).origin
    );
  }

  private async follow(what: string, address: string, request: Omit<HttpRequest, 'signal'>): Promise<HttpReply> {
    const url = URL.canParse(address) ? new URL(address) : undefined;
    if (!url || !this.isSlack(url)) throw new SlackError(what, 'not_a_slack_url');
    return this.http(url, { ...request, signal: AbortSignal.timeout(this.timeout) }).catch((error) => {
      throw error instanceof TooLarge ? error : new SlackError(what, 'unreachable');
    });
  }
}

async function memberOf(lookup: Promise<{ user?: unknown }>): Promise<Member | undefined> {
  try {
    return Member.parse((await lookup).user);
  } catch (error) {
    if (isSlackError(error, 'user_not_found', 'users_not_found', 'user_not_visible')) return undefined;
    throw error;
  }
}

/** Slack does not promise tables everywhere, and refuses them with several errors, `internal_error` among them. */
async function orPlainly<T>(content: Message, send: (content: Message) => Promise<T>): Promise<T> {
  try {
    return await send(content);
  } catch (error) {
    const hasTable = content.blocks.some((block) => block.type === 'table');
    if (!hasTable || !mayBeAboutBlocks(error)) throw error;
    return send({ ...message('', withoutTables(content.blocks)), text: content.text });
  }
}

function replyError(what: string, { status, headers, body }: HttpReply): SlackError {
  if (status === 429) return new SlackError(what, 'ratelimited', Number(headers['retry-after']) || undefined);
  const code = /^([a-z]+(?:_[a-z]+)+)\s*$|"error"\s*:\s*"(\w+)"/.exec(body.toString());
  return new SlackError(what, code?.[1] ?? code?.[2] ?? `http_${status}`);
}
