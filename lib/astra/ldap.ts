import * as z from 'zod';
import { Refusal } from '../refusal.ts';
import type { AstraReader } from './client.ts';
import type { Setting } from './resources.ts';

export const LdapConfig = z.record(z.string(), z.union([z.string(), z.number()]));
export type LdapConfig = z.infer<typeof LdapConfig>;

export type Ldap = {
  id: string;
  state: string;
  reasons: string[];
  /** What Astra signs people in with. */
  current: LdapConfig;
  /** What it was last told. */
  desired: LdapConfig;
  /** The keys that this release accepts. */
  keys: string[];
  /** Empty when no server is configured. */
  host: string;
  enabled: boolean;
};

export async function readLdap(astra: AstraReader): Promise<Ldap | undefined> {
  const [setting] = await astra.list('settings', { where: ['name', 'eq', 'astra.account.ldap'] });
  return setting && ldapOf(setting);
}

export async function requireLdap(astra: AstraReader): Promise<Ldap> {
  const ldap = await readLdap(astra);
  if (!ldap) throw new Refusal('This Astra has no LDAP setting. LDAP is a feature of Astra Control Center only.');
  return ldap;
}

export function ldapOf(setting: Setting): Ldap {
  const current = configOf(setting.currentConfig);
  const host = String(current.connectionHost ?? '');
  return {
    id: setting.id,
    state: setting.state,
    reasons: setting.stateUnready,
    current,
    desired: Object.keys(setting.desiredConfig ?? {}).length > 0 ? configOf(setting.desiredConfig) : current,
    keys: Object.keys(setting.configSchema?.properties ?? current),
    host,
    enabled: host !== '' && isEnabled(current),
  };
}

export function isEnabled(config: LdapConfig): boolean {
  return String(config.isEnabled).toLowerCase() === 'true';
}

/** Whether `config` has every value of `wanted`. Astra adds keys of its own, and may drop empty ones. */
export function holds(config: LdapConfig, wanted: LdapConfig): boolean {
  return Object.entries(wanted).every(([key, value]) => String(config[key] ?? '') === String(value));
}

function configOf(raw: Record<string, unknown> = {}): LdapConfig {
  return Object.fromEntries(
    Object.entries(raw).flatMap(([key, value]) => {
      if (value === null || typeof value === 'object') return [];
      return [[key, typeof value === 'number' ? value : String(value)]];
    }),
  );
}
