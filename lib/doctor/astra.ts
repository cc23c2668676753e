import { readAccount } from '../access/account.ts';
import type { AstraClient } from '../astra/client.ts';
import type { Connection } from '../astra/connection.ts';
import { AstraError } from '../astra/errors.ts';
import { findUserByEmail } from '../astra/users.ts';
import { Refusal } from '../refusal.ts';
import { withArticle } from '../words.ts';
import { bad, type Finding, good, skipped } from './finding.ts';

const REACH = 'Astra address';
const TLS = 'Astra TLS';
const TOKEN = 'Astra token';
export const ASTRA_CHECKS = [REACH, TLS, TOKEN];

export async function checkAstra(astra: AstraClient, connection: Connection): Promise<Finding[]> {
  const { host, protocol } = new URL(connection.url);
  const reached = good(REACH, `${host} answers.`);
  const trusted = `Its certificate is valid, by ${connection.caCert ? 'the CA in the Astra secret' : 'a public CA'}.`;
  const secured = good(TLS, protocol === 'https:' ? trusted : 'None is needed on loopback.');
  try {
    return [reached, secured, await checkTokenUser(astra, connection)];
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    // The client's messages go on to advise whoever typed a command, who is rarely the one to fix this.
    const found = error.message.replace(/(?<=\.) (Try again in|If it comes from|An Astra (owner|admin) needs).*/, '');
    if (!(error instanceof AstraError)) return [reached, secured, bad(TOKEN, found, 'Correct that in Astra.')];
    if (error.code === 'tls') {
      const fix =
        'For a private CA, run `astra-chatops setup` with ASTRA_CA_FILE. Otherwise renew the certificate, or use the host name that it is for.';
      return [reached, bad(TLS, found, fix), ...skipped([TOKEN], 'the token is sent only to a verified server')];
    }
    if (error.code === 'token') {
      const fix =
        "Generate an API token as an owner, on Astra's API access page, and give it to `astra-chatops setup`.";
      return [reached, secured, bad(TOKEN, found, fix)];
    }
    if (error.code === 'problem' && !error.transient) {
      const fix = `Check that ${connection.accountId} is the account id on Astra's API access page, and that the token is an owner's.`;
      return [reached, secured, bad(TOKEN, found, fix)];
    }
    const fix =
      error.code === 'not-api'
        ? "Check Astra's ingress, and that the url in the Astra secret is Astra's own address, with no path."
        : 'Check that Astra is up and that its url is right. On a private network, deploy with VPC_SUBNET_IDS and VPC_SECURITY_GROUP_IDS, and give setup --skip-astra if this machine has no route. Behind a proxy, set HTTPS_PROXY here and FUNCTION_HTTPS_PROXY for the stack.';
    return [bad(REACH, found, fix), ...skipped([TLS, TOKEN], 'Astra does not answer')];
  }
}

async function checkTokenUser(astra: AstraClient, { userEmail: email, readOnly }: Connection): Promise<Finding> {
  const user = await findUserByEmail(astra, email);
  if (!user) {
    return bad(
      TOKEN,
      `The token works, but Astra has no user ${email}, so the app cannot protect the token's own user.`,
      'Give `astra-chatops setup` the email of the user who generated the token.',
    );
  }
  const { access, barred } = await readAccount(astra, user);
  if (barred) return bad(TOKEN, `The token's user, ${email}, ${barred}.`, 'Restore that user in Astra.');
  if (access?.role === 'owner') return good(TOKEN, `It works, and ${email} is an owner.`);
  if (access && readOnly)
    return good(TOKEN, `It works, and ${email} is ${withArticle(access.role)}. Changes would need an owner's.`);
  return bad(
    TOKEN,
    `The token's user, ${email}, ${access ? `is ${withArticle(access.role)}` : 'has no role'}, and some changes need an owner.`,
    "Make that user an owner in Astra, or give `astra-chatops setup` an owner's token.",
  );
}
