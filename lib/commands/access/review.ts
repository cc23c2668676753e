import { advanceCensus, type Pass, readCensus, type Standing } from '../../access/census.ts';
import { scopeWord } from '../../access/constraints.ts';
import { disableLeaver, NO_EMAILS, readPresence } from '../../access/presence.ts';
import { type Access, accessFrom, atLeast, rank } from '../../access/roles.ts';
import { type Holder, listedHolders } from '../../access/roster.ts';
import { namer } from '../../astra/clusters.ts';
import type { User } from '../../astra/resources.ts';
import { fullName } from '../../astra/users.ts';
import type { Condition } from '../../condition.ts';
import { Grants, standingAccess } from '../../grants/grant.ts';
import type { Services } from '../../services.ts';
import { SlackError } from '../../slack/errors.ts';
import type { Link } from '../../slack/report.ts';
import { DAY, formatDay, formatDuration, MINUTE } from '../../time.ts';
import { compareText, figure, firstFew, sameText } from '../../words.ts';
import { defineList, yesNo } from '../query.ts';

const IDLE_MS = 90 * DAY;
/** A workspace of no more pages than these is read for the occasion. A larger one is left to the watcher. */
const PAGES_AT_ONCE = 3;

/** Worst first. */
const FINDINGS = ['deactivated', 'guest', 'not in Slack', 'idle', '', "the app's token", 'disabled'] as const;
type Finding = (typeof FINDINGS)[number];

const CONDITIONS: Record<Finding, Condition> = {
  deactivated: 'bad',
  guest: 'bad',
  'not in Slack': 'warn',
  idle: 'warn',
  '': 'good',
  "the app's token": 'good',
  disabled: 'idle',
};
const IN_WORDS: [Finding, string][] = [
  ['deactivated', 'Deactivated in Slack'],
  ['guest', 'Guests'],
  ['not in Slack', 'No Slack account'],
  ['idle', 'Owners and admins idle for 90 days'],
];

type Reviewed = {
  user: User;
  access: Access | undefined;
  /** Where the role comes from. */
  from: string[];
  slack: Standing | 'none' | 'unknown';
  isIdle: boolean;
  /** Or an owner, in their own right. */
  isAdmin: boolean;
  hasToken: boolean;
};
type Row = Reviewed & { finding: Finding };

export const accessReview = defineList({
  name: 'access review',
  summary: 'Every user with their role, last activity and Slack account, worst first',
  example: 'slack=deactivated',
  role: 'admin',
  unconstrained: true,
  noun: 'user',
  async fetch({ astra, services, note, introduce }): Promise<Row[]> {
    const [users, bindings, grants, tokenUser, census] = await Promise.all([
      astra.list('users'),
      astra.list('roleBindings'),
      services.table.due(Grants),
      services.astra.tokenUserEmail(),
      latestCensus(services, note),
    ]);
    const [holders, groups, presenceOf] = await Promise.all([
      listedHolders({ astra, note }, users, bindings),
      astra.list('groups', { only: ['name'] }),
      census && readPresence(services.table, census),
    ]);
    if (census && !presenceOf) note(NO_EMAILS);

    const groupName = namer(groups, ({ name }) => name);
    const lent = new Map(grants.map((grant) => [grant.userId, grant]));
    const rows = holders.map((holder): Row => {
      const { user } = holder;
      const access = accessFrom(holder.bindings);
      const giving = holder.bindings.filter(({ role }) => role === access?.role);
      const grant = lent.get(user.id);
      const own = grant && grant.lent.role === access?.role ? 'time-boxed' : 'direct';
      const reviewed: Reviewed = {
        user,
        access,
        from: [
          ...new Set(giving.map(({ userID, groupID }) => (userID === user.id ? own : `group ${groupName(groupID)}`))),
        ],
        slack: presenceOf ? (presenceOf(user)?.standing ?? 'none') : 'unknown',
        isIdle: isIdle({ user, bindings: giving }),
        isAdmin: atLeast((grant ? standingAccess(holder.bindings, grant) : access)?.role, 'admin'),
        hasToken: sameText(user.email, tokenUser),
      };
      return { ...reviewed, finding: findingOf(reviewed) };
    });
    introduce(leadOf(rows, presenceOf && census));
    return rows.sort(
      (a, b) =>
        FINDINGS.indexOf(a.finding) - FINDINGS.indexOf(b.finding) ||
        rank(b.access?.role) - rank(a.access?.role) ||
        compareText(a.user.email, b.user.email),
    );
  },
  order: 'fetched',
  columns: {
    email: ({ user }) => user.email,
    role: ({ access }) => access?.role ?? 'none',
    from: ({ from }) => firstFew(from),
    lastActive: ({ user }) => formatDay(user.lastActTimestamp) || 'never',
    slack: ({ slack }) => slack,
    finding: ({ finding }) => finding,
  },
  more: {
    name: ({ user }) => fullName(user),
    idle: ({ isIdle }) => yesNo(isIdle),
    enabled: ({ user }) => yesNo(user.isEnabled),
    namespaces: ({ access }) => scopeWord(access?.constraints ?? []),
    authProvider: ({ user }) => user.authProvider,
    id: ({ user }) => user.id,
  },
  condition: ({ finding }) => CONDITIONS[finding],
  open: ({ user }) => ({ label: user.email, command: `user ${user.id}` }),
  offer: fittingChange,
});

async function latestCensus(services: Services, note: (text: string) => void): Promise<Pass | undefined> {
  const census = await readCensus(services.table);
  const pages = Math.max(census.whole?.pages ?? 0, census.partial?.pages ?? 0);
  let { whole } = census;
  try {
    if (pages <= PAGES_AT_ONCE) ({ whole } = await advanceCensus(services, census, PAGES_AT_ONCE));
    if (!whole)
      note("Slack's members are still being read, so their accounts show as unknown. Ask again in a few minutes.");
  } catch (error) {
    if (!(error instanceof SlackError)) throw error;
    note(
      `Slack did not list its members (${error.code}), so their accounts show ${whole ? 'as they were last read' : 'as unknown'}.`,
    );
  }
  return whole;
}

/** Someone who has never been active is idle from when they got their role. */
function isIdle({ user, bindings }: Holder): boolean {
  const since = [user.lastActTimestamp, ...bindings.map(({ metadata }) => metadata.creationTimestamp)]
    .map(Date.parse)
    .find((time) => time > 0);
  return Date.now() - (since ?? 0) >= IDLE_MS;
}

function findingOf({ user, slack, isIdle, isAdmin, hasToken }: Reviewed): Finding {
  if (!user.isEnabled) return 'disabled';
  if (slack === 'deactivated' || slack === 'guest') return slack;
  if (hasToken) return "the app's token";
  if (slack === 'none' || slack === 'unconfirmed') return 'not in Slack';
  return isIdle && isAdmin ? 'idle' : '';
}

function fittingChange({ user, finding, slack, from, isIdle, hasToken }: Row): Link | undefined {
  const offer = (label: string, command: string): Link => ({ label: `${label} ${user.email}`, command });
  if (hasToken) return undefined;
  switch (finding) {
    case 'deactivated':
      return offer('Disable', disableLeaver(user));
    case 'guest':
      return offer('Disable', `user disable ${user.id} reason="They are a guest in Slack"`);
    case 'not in Slack':
      return isIdle && slack === 'none'
        ? offer('Disable', `user disable ${user.id}`)
        : offer('Link', `user link user=${user.id}`);
    case 'idle':
      // A role that comes from a group cannot be lowered for one person.
      return from.some((source) => source.startsWith('group '))
        ? offer('Disable', `user disable ${user.id} reason="Idle for 90 days"`)
        : offer('Lower the role of', `user role ${user.id} role=viewer reason="Idle for 90 days"`);
    case 'disabled':
      if (slack === 'deactivated') return offer('Remove', `user remove ${user.id}`);
      return slack === 'active' ? offer('Enable', `user enable ${user.id}`) : undefined;
    default:
      return undefined;
  }
}

/** Whatever worse there is to say of them. */
function isIdleAdmin({ user, isIdle, isAdmin, hasToken }: Row): boolean {
  return user.isEnabled && isIdle && isAdmin && !hasToken;
}

function leadOf(rows: Row[], census: Pass | undefined): string {
  const tallies = IN_WORDS.flatMap(([kind, words]) => {
    const amount = rows.filter((row) => (kind === 'idle' ? isIdleAdmin(row) : row.finding === kind)).length;
    return amount > 0 ? `${words}: ${figure(amount)}.` : [];
  });
  const age = census ? Date.now() - census.at : 0;
  const read = age >= MINUTE ? [`Slack was read ${formatDuration(age)} ago.`] : [];
  return [...(tallies.length > 0 || !census ? tallies : ['Nothing stands out.']), ...read].join(' ');
}
