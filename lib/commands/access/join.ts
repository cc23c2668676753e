import * as z from 'zod';
import { Denied } from '../../access/identify.ts';
import { fullName } from '../../astra/users.ts';
import { Refusal } from '../../refusal.ts';
import { defineChange } from '../../requests/change.ts';
import { requestsBy, tooManyPending } from '../../requests/deciding/ledger.ts';
import { checked, choice, line, text } from '../../requests/forms/fields.ts';
import { expiredIfLate } from '../../requests/request.ts';
import { LDAP_LOCK, userLock } from '../../requests/running/locks.ts';
import type { Services } from '../../services.ts';
import { sameText } from '../../words.ts';
import { Scope } from '../users/user-fields.ts';
import { newUserSteps } from '../users/user-steps.ts';
import { inDirectory, readApplicant, scopeByNames } from './applicant.ts';

const LOW_ROLES = ['viewer', 'member'] as const;
const MOST_NAMESPACES = 20;
const NAMESPACE = /^([^\s/]{1,63}\/)?[a-z\d]([-a-z\d]{0,61}[a-z\d])?$/;

const Namespaces = checked(
  line(1000).transform((typed) => [...new Set(typed.toLowerCase().match(/[^\s,;"'`“”‘’]+/g))]),
  (names) => {
    if (names.length > MOST_NAMESPACES) return `Name at most ${MOST_NAMESPACES} namespaces.`;
    return names.length > 0 && names.every((name) => NAMESPACE.test(name))
      ? undefined
      : 'Write namespace names with commas between them, or leave this empty to ask for all.';
  },
);

export const join = defineChange({
  name: 'join',
  title: 'Join Astra',
  summary: 'Ask for an Astra user of your own',
  example: 'role=member namespaces=shop',
  forNewcomers: true,
  mayAsk: 'viewer',
  needs: 'admin',
  approvals: 1,
  alwaysApproved: true,
  fields: z.object({
    role: choice('Role', LOW_ROLES, {
      initial: 'viewer',
      hint: 'A viewer can look. A member can also back up and restore apps.',
    }),
    namespaces: text('Namespaces', Namespaces, {
      placeholder: 'my-app, my-cluster/my-database',
      hint: "Your team's, by name. Leave this empty to ask for all.",
    }).optional(),
  }),
  async preface({ services, person }) {
    const earlier = await requestsBy(services.table, person.astraId);
    if (earlier.some((request) => expiredIfLate(request).state === 'pending')) throw tooManyPending(1);
    const applicant = await readApplicant(services, person.slackId);
    return [
      ['Email, from Slack', applicant.email],
      ['Name, from Slack', fullName(applicant) || 'none'],
    ];
  },
  schema: z.object({
    email: z.string(),
    firstName: z.string(),
    lastName: z.string(),
    role: z.enum(LOW_ROLES),
    typed: z.array(z.string()),
    scope: Scope,
    unknown: z.array(z.string()),
    dn: z.string().optional(),
    unasked: z.boolean().optional(),
  }),
  async plan({ role, namespaces: typed = [] }, { astra, services, person }) {
    const applicant = await readApplicant(services, person.slackId);
    const [entry, limits] = await Promise.all([inDirectory(astra, applicant.email), scopeByNames(astra, typed)]).catch(
      withoutCause(services),
    );
    if (entry.dn && typed.length > 0)
      throw new Refusal(
        "You will sign in with your company account, which cannot be limited to namespaces here. Clear the namespaces, or ask to be added to your team's LDAP group.",
      );
    return { ...applicant, role, typed, ...entry, ...limits };
  },
  async check({ email, dn }, { astra, services, person }) {
    // That nobody has this email follows from its owner still being a newcomer.
    if (!sameText(person.email, email))
      throw new Denied(`The Slack account no longer has the email ${email}, for which this was asked.`);
    const entry = await inDirectory(astra, email).catch(withoutCause(services));
    if (entry.dn !== dn) throw new Refusal(`The directory's entry for ${email} has changed since this was asked for.`);
  },
  describe: ({ email, role, typed, scope, unknown, dn, unasked, ...names }) => ({
    title: `Let ${email} join as ${role}`,
    target: email,
    facts: [
      ['Name', fullName(names)],
      ['Role', role],
      ['Namespaces', scope.words],
      dn ? ['LDAP user', dn] : ['Password', 'generated, to be changed at first sign-in'],
    ],
    requesterFacts: [
      ['Name', fullName(names)],
      ['Role', role],
      ['Namespaces asked for', typed.join(', ') || 'all'],
    ],
    warnings: [
      unknown.length > 0 && `Astra has no namespace named ${unknown.join(' or ')}, so that is left out.`,
      scope.constraints.length === 0 && 'They would see nothing. Deny this, so that they can ask again.',
      dn && 'They also get the roles of their LDAP groups.',
      unasked && 'LDAP is disabled, so the directory was not asked. This makes a local user.',
    ],
    locks: [userLock(email), ...(dn ? [LDAP_LOCK] : [])],
    afterwards: `${dn ? 'Sign in to Astra with your company password. ' : ''}\`/astra whoami\` shows what you got, and \`/astra help\` what you can do.`,
  }),
  steps: (plan) => newUserSteps(plan, { role: plan.role, constraints: plan.scope.constraints }),
});

/** A `catch` handler. Astra's reasons may name what it holds, so they go to the log alone. */
function withoutCause({ log }: Services): (error: unknown) => never {
  return (error) => {
    if (!(error instanceof Refusal)) throw error;
    log.warn('Astra could not be read for a newcomer', { error: error.message });
    // The error keeps its class, which says whether another try may help.
    throw Object.assign(error, {
      message: 'Astra could not check this just now. Try again later, or ask an Astra admin.',
    });
  };
}
