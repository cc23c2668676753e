import { type Account, removeWhere, type State } from './account.ts';
import { envelope, stableId, touch } from './envelope.ts';
import { deleteGroups, deleteUsers, sameText } from './identity.ts';
import { addCredential, decode, deleteCredentials } from './key-stores.ts';
import { LDAP_BIND_NAME, LDAP_HOSTS } from './outcomes.ts';
import { Problem } from './problem.ts';
import type { Config, ConfigSchema, Setting } from './resources.ts';

export const LDAP_SETTING = 'astra.account.ldap';
const BIND_CREDENTIAL = 'sample-ldap-bind';

export type LdapMode = 'connected' | 'disabled' | 'never' | 'absent';

const UNCONFIGURED = {
  connectionHost: '',
  credentialId: '',
  groupBaseDN: 'OU=groups,DC=placeholder',
  isEnabled: 'false',
  port: 636,
  secureMode: 'LDAPS',
  userBaseDN: 'OU=users,DC=placeholder',
  userSearchFilter: '(objectClass=person)',
  vendor: 'Active Directory',
};

function configSchema(withLoginAttribute: boolean): ConfigSchema {
  const text = { type: 'string' } as const;
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: LDAP_SETTING,
    type: 'object',
    properties: {
      ...Object.fromEntries(Object.keys(UNCONFIGURED).map((key) => [key, text])),
      groupSearchCustomFilter: text,
      port: { type: 'integer' },
      vendor: { ...text, enum: ['Active Directory'] },
      ...(withLoginAttribute && { loginAttribute: { ...text, enum: ['mail', 'userPrincipalName'] } }),
    },
    additionalProperties: false,
    required: Object.keys(UNCONFIGURED).filter((key) => key !== 'port'),
  };
}

export function findLdapSetting(state: State): Setting | undefined {
  return state.settings.find(({ name }) => name === LDAP_SETTING);
}

export function ldapIsEnabled(state: State): boolean {
  return findLdapSetting(state)?.currentConfig.isEnabled === 'true';
}

/** Keeps the setting in step with `quirks.loginAttribute`. */
export function matchRelease({ state, quirks }: Account): void {
  const setting = findLdapSetting(state);
  if (!setting || 'loginAttribute' in setting.configSchema.properties === quirks.loginAttribute) return;
  setting.configSchema = configSchema(quirks.loginAttribute);
  delete setting.currentConfig.loginAttribute;
  delete setting.desiredConfig?.loginAttribute;
}

/** Astra fills in the optional text keys that were left out, with empty values. */
function asCurrent({ properties }: ConfigSchema, config: Config): Config {
  const textKeys = Object.keys(properties).filter((key) => properties[key]?.type === 'string');
  return { ...Object.fromEntries(textKeys.map((key) => [key, ''])), ...config };
}

function deleteLdapPrincipals(state: State): void {
  deleteUsers(state, ({ authProvider }) => authProvider === 'ldap');
  deleteGroups(state, () => true);
}

/** Why Astra cannot use the directory with this configuration, if it cannot. */
export function connectionFault(state: State, config: Config): string | undefined {
  const { connectionHost, secureMode, credentialId } = config;
  if (!LDAP_HOSTS.some((host) => sameText(host, String(connectionHost)))) {
    return `Could not connect to the LDAP server ${connectionHost}: no such host`.slice(0, 127);
  }
  if (secureMode !== 'LDAP' && secureMode !== 'LDAPS') return 'The secure mode must be LDAP or LDAPS';
  if (secureMode === 'LDAPS' && !state.certificates.some(({ trustState }) => trustState === 'trusted')) {
    return "The LDAP server's certificate is signed by an unknown authority";
  }
  const keyStore = state.keyStores[String(credentialId)];
  if (!keyStore) return 'The bind credential was not found';
  const binds =
    sameText(decode(keyStore.bindDn), LDAP_BIND_NAME) && decode(keyStore.password) === state.directory.bindPassword;
  return binds ? undefined : 'The LDAP server refused the bind: invalid credentials';
}

export function requestLdapConfig(account: Account, setting: Setting, config: Config): void {
  const { state, quirks, timeline } = account;
  const host = setting.currentConfig.connectionHost;
  if (host && config.connectionHost && config.connectionHost !== host) {
    throw new Problem(409, 'LDAP must be disabled and reset before its host can change.');
  }
  // A later request replaces one that is still being applied, but cannot call off what a reset deletes.
  if (timeline.isBusy(setting.id) && setting.desiredConfig?.connectionHost === '') deleteLdapPrincipals(state);
  timeline.cancel(setting.id);
  setting.desiredConfig = config;
  touch(account, setting);
  timeline.after(Math.min(quirks.staleStateMs, quirks.ldapApplyMs), setting.id, () => {
    setting.state = 'pending';
    setting.stateUnready = [];
  });
  timeline.after(quirks.ldapApplyMs, setting.id, () => applyConfig(state, setting, config));
}

function applyConfig(state: State, setting: Setting, config: Config): void {
  const isReset = config.connectionHost === '';
  const fault = !isReset && config.isEnabled === 'true' ? connectionFault(state, config) : undefined;
  setting.state = fault ? 'error' : 'valid';
  setting.stateUnready = fault ? [fault] : [];
  if (fault) return;
  setting.currentConfig = asCurrent(setting.configSchema, isReset ? { ...config, isEnabled: 'false' } : config);
  if (isReset) deleteLdapPrincipals(state);
}

export function setLdap(account: Account, mode: LdapMode): void {
  const { state, quirks } = account;
  const id = stableId(LDAP_SETTING);
  account.timeline.cancel(id);
  removeWhere(state.settings, ({ name }) => name === LDAP_SETTING);
  const isConfigured = mode === 'connected' || mode === 'disabled';
  if (!isConfigured) {
    deleteLdapPrincipals(state);
    deleteCredentials(state, ({ name }) => name === BIND_CREDENTIAL);
  }
  if (mode === 'absent') return;
  const schema = configSchema(quirks.loginAttribute);
  const desiredConfig = isConfigured ? sampleConfig(account, mode === 'connected') : undefined;
  state.settings.push({
    ...envelope(account, 'setting', '1.1'),
    id,
    name: LDAP_SETTING,
    ...(desiredConfig && { desiredConfig }),
    currentConfig: asCurrent(schema, desiredConfig ?? UNCONFIGURED),
    configSchema: schema,
    state: 'valid',
    stateUnready: [],
  });
}

function sampleConfig(account: Account, isEnabled: boolean): Config {
  const { credentials, directory } = account.state;
  const credential =
    credentials.find(({ name }) => name === BIND_CREDENTIAL) ??
    addCredential(account, { name: BIND_CREDENTIAL }, { bindDn: LDAP_BIND_NAME, password: directory.bindPassword });
  return {
    ...UNCONFIGURED,
    connectionHost: LDAP_HOSTS[0],
    credentialId: credential.id,
    isEnabled: String(isEnabled),
    userBaseDN: 'OU=users,DC=example,DC=com',
    groupBaseDN: 'OU=groups,DC=example,DC=com',
    ...(account.quirks.loginAttribute && { loginAttribute: 'mail' }),
  };
}
