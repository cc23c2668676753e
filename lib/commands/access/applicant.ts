import { describeConstraints, namespaceConstraint } from '../../access/constraints.ts';
import { type Lookups, requireMember } from '../../access/identify.ts';
import { FULL_SCOPE } from '../../access/roles.ts';
import { trustedEmail } from '../../access/workspace.ts';
import type { AstraReader } from '../../astra/client.ts';
import { listClusters, namer } from '../../astra/clusters.ts';
import { findPerson } from '../../astra/directory.ts';
import { dnProblem } from '../../astra/dn.ts';
import { readLdap } from '../../astra/ldap.ts';
import { Refusal } from '../../refusal.ts';
import { oneLine } from '../../slack/blocks.ts';
import { sameText } from '../../words.ts';
import { emailProblem } from '../users/email.ts';
import { MAX_NAME, type Scope } from '../users/user-fields.ts';

/** What Slack, the directory and Astra say about someone who asks to join. */

export type Applicant = { email: string; firstName: string; lastName: string };

export async function readApplicant(lookups: Lookups, slackId: string): Promise<Applicant> {
  const member = await requireMember(lookups, slackId);
  const email = trustedEmail(member) ?? '';
  const problem = emailProblem(email);
  if (problem) throw new Refusal(`The email of your Slack account ${problem}. Correct it in Slack, then ask again.`);
  const [first = '', ...rest] = oneLine(member.real_name ?? '').split(' ');
  const { first_name: given, last_name: family } = member.profile ?? {};
  const [firstName, lastName] = given ? [given, family ?? ''] : [first, rest.join(' ')];
  return { email, firstName: asName(firstName), lastName: asName(lastName) };
}

/** The person cannot edit it, so what Astra would refuse in a name is left out. */
function asName(text: string): string {
  const name = oneLine(text.replace(/[<>/\\]/g, ' ')).slice(0, MAX_NAME);
  return name.replace(/[\ud800-\udbff]$/, '').trim();
}

/** Their DN, if the directory has them. `unasked`: there is a directory, and it is turned off. */
export async function inDirectory(astra: AstraReader, email: string): Promise<{ dn?: string; unasked?: true }> {
  const ldap = await readLdap(astra);
  if (!ldap?.enabled) return ldap?.host ? { unasked: true } : {};
  const found = await findPerson(astra, { email });
  const problem = found && dnProblem(found.dn);
  if (problem) throw new Refusal(`The directory gives the DN ${found.dn}. ${problem}`);
  return found ? { dn: found.dn } : {};
}

/** A name that Astra does not have is no error, since an error would tell which names it has. It grants nothing. */
export async function scopeByNames(astra: AstraReader, typed: string[]): Promise<{ scope: Scope; unknown: string[] }> {
  if (typed.length === 0) return { scope: { constraints: [FULL_SCOPE], words: 'all' }, unknown: [] };
  const [namespaces, clusters] = await Promise.all([astra.list('namespaces'), listClusters(astra, () => {})]);
  const clusterName = namer(clusters, ({ name }) => name);
  const idsOf = (text: string): string[] =>
    namespaces
      .filter(({ name, clusterID }) => sameText(text, text.includes('/') ? `${clusterName(clusterID)}/${name}` : name))
      .map(({ id }) => id);
  const constraints = [...new Set(typed.flatMap(idsOf))].map(namespaceConstraint);
  return {
    scope: { constraints, words: await describeConstraints(astra, constraints, Infinity) },
    unknown: typed.filter((text) => idsOf(text).length === 0),
  };
}
