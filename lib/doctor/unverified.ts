import { AstraError, type AstraErrorCode } from '../astra/errors.ts';
import type { Refusal } from '../refusal.ts';

const ROUTE =
  'Either Astra is down, or the functions have no route to it: a private network needs VPC_SUBNET_IDS and VPC_SECURITY_GROUP_IDS, and a proxy FUNCTION_HTTPS_PROXY.';

const CAUSES: Record<AstraErrorCode, string> = {
  unreachable: `it cannot connect to Astra. ${ROUTE}`,
  timeout: `Astra does not answer it in time. ${ROUTE}`,
  tls: "it does not trust Astra's certificate. That has expired, is for another name, or comes from a private CA, which needs ASTRA_CA_FILE.",
  token: 'Astra refuses its token. It needs a new API token from an owner.',
  'not-api': "something other than Astra's API answers it. Astra's ingress may be down, or a firewall in the way.",
  problem: 'Astra answers it with an error. Astra may be unhealthy, or the app may have the wrong account id.',
};
const OTHER = 'it cannot read what it needs to sign in to Astra. That is missing or incomplete, or out of its reach.';

/**
 * What a member is told when their role cannot be checked. They may have none, so the words are fixed: nothing comes
 * from the error, the configuration or Astra.
 */
export function explainUnverified(failure: Refusal): string {
  const cause = failure instanceof AstraError ? CAUSES[failure.code] : OTHER;
  return (
    `The app gets Slack's requests and can answer, but ${cause}\n` +
    'Your role is kept in Astra, so the app cannot check it and shows no more here. ' +
    'Whoever runs the app gets the details, and the fix, from `npx astra-chatops doctor`.'
  );
}
