import * as z from 'zod';
import { type Account, removeWhere, type State } from './account.ts';
import { envelope } from './envelope.ts';
import type { Credential, KeyStore } from './resources.ts';

export const encode = (text: string): string => Buffer.from(text).toString('base64');
export const decode = (base64 = ''): string => Buffer.from(base64, 'base64').toString();

export function addCredential(
  account: Account,
  fields: Pick<Credential, 'name' | 'keyType' | 'valid'>,
  secrets: Record<string, string>,
): Credential {
  const credential = { ...envelope(account, 'credential', '1.1'), ...fields };
  account.state.credentials.push(credential);
  account.state.keyStores[credential.id] = Object.fromEntries(
    Object.entries(secrets).map(([key, value]) => [key, encode(value)]),
  );
  return credential;
}

export function deleteCredentials(state: State, doomed: (credential: Credential) => boolean): void {
  for (const { id } of state.credentials.filter(doomed)) delete state.keyStores[id];
  removeWhere(state.credentials, doomed);
}

export function passwordCredential(state: State, userId: string): Credential | undefined {
  return state.credentials.find(({ keyType, name }) => keyType === 'passwordHash' && name === userId);
}

const kubeconfig = z.object({
  clusters: z.tuple([z.object({ name: z.string().min(1), cluster: z.object({ server: z.string().min(1) }) })]),
  contexts: z.tuple([z.object({ context: z.object({ cluster: z.string() }) })]),
});

/** The cluster of a kubeconfig, provided that it is JSON with one cluster and one context for that cluster. */
export function kubeconfigCluster(keyStore: KeyStore | undefined): { name: string; server: string } | undefined {
  try {
    const { clusters, contexts } = kubeconfig.parse(JSON.parse(decode(keyStore?.base64)));
    const [{ name, cluster }] = clusters;
    return contexts[0].context.cluster === name ? { name, server: cluster.server } : undefined;
  } catch {
    return undefined;
  }
}
