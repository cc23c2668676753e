import * as z from 'zod';
import { isEnabled, LdapConfig, requireLdap } from '../../astra/ldap.ts';
import { Refusal } from '../../refusal.ts';
import { defineChange } from '../../requests/change.ts';
import { LDAP_LOCK } from '../../requests/running/locks.ts';
import type { Fact } from '../../slack/blocks.ts';
import { humanize, sameText } from '../../words.ts';
import { ownBindCredentials } from './bind-credentials.ts';
import { configureFields, currentValues, FIELD_OF_KEY } from './configure-form.ts';
import { connectSteps } from './configure-steps.ts';
import { readPopulation, requireSafeWithoutLdap, whatResetDeletes } from './population.ts';
import { Before, beforeOf, inEffect, requireSettingUnchanged, sendable } from './setting-steps.ts';
import { planTrust, requireTrust, Trusted, trustFacts, trustSteps } from './trust.ts';

export const ldapConfigure = defineChange({
  name: 'ldap configure',
  title: 'Configure LDAP',
  summary: 'Connect an Active Directory, or change its settings',
  example: 'host=ldap.example.com port=636 secureMode=LDAPS',
  mayAsk: 'admin',
  needs: 'owner',
  approvals: 1,
  fields: configureFields,
  prefill: ({ astra }) => currentValues(astra),
  schema: z.object({
    before: Before,
    config: LdapConfig,
    bindDn: z.string(),
    passwordSource: z.string(),
    certificates: z.array(Trusted),
    /** Certificates that were given, and left out. */
    expired: z.array(z.string()).default([]),
    replaced: z.array(z.string()),
  }),
  async plan(input, { astra, download, resolve, keep }) {
    const before = beforeOf(await requireLdap(astra));
    if (before.host && !sameText(inUrl(before.host), inUrl(input.host.name))) {
      const deleted = whatResetDeletes(await readPopulation(astra));
      throw new Refusal(
        `Astra is set up for ${before.host}, and takes another host only after a reset. Run \`/astra ldap reset\` first. That would delete ${deleted}.`,
      );
    }
    const bytes = input.certificate
      ? await download(input.certificate)
      : input.certificateText && Buffer.from(input.certificateText);
    const password = await resolve(input.bindPassword, 'ldap');
    keep('bindPassword', password.value);

    const { port, secureMode, userBaseDN, userSearchFilter, loginAttribute, groupBaseDN, groupSearchFilter } = input;
    const untouched = Object.entries(before.host ? inEffect(before) : {}).filter(
      ([key]) => key !== 'groupSearchCustomFilter',
    );
    const config = {
      ...Object.fromEntries(untouched),
      ...{
        connectionHost: before.host || input.host.name,
        port,
        secureMode,
        userBaseDN,
        userSearchFilter,
        groupBaseDN,
        vendor: 'Active Directory',
        isEnabled: 'true',
      },
      ...(loginAttribute && { loginAttribute }),
      ...(groupSearchFilter && { groupSearchCustomFilter: groupSearchFilter }),
    };
    const replaced = await ownBindCredentials(astra, before);
    const trust = bytes ? await planTrust(astra, bytes) : { certificates: [], expired: [] };
    return { before, config, bindDn: input.bindDn, passwordSource: password.source, ...trust, replaced };
  },
  check: ({ before, config, certificates }, { astra }) =>
    Promise.all([
      requireSettingUnchanged(astra, before),
      config.secureMode === 'LDAPS' && requireTrust(astra, certificates),
      mayCutOff(before, config) && requireSafeWithoutLdap(astra),
    ]),
  describe: ({ before, config, bindDn, passwordSource, certificates, expired }) => ({
    title: `${before.host ? 'Reconfigure' : 'Connect'} LDAP at ${config.connectionHost}`,
    target: String(config.connectionHost),
    facts: [
      ['Server', `${String(config.secureMode).toLowerCase()}://${inUrl(String(config.connectionHost))}:${config.port}`],
      ['Bind name', bindDn],
      ['Bind password', passwordSource],
    ],
    details: [...oldAndNew(before, sendable(before, config)), ...trustFacts(certificates)],
    warnings: [
      config.secureMode === 'LDAP' &&
        "Plain LDAP is not encrypted: the bind password and every user's password cross the network in clear.",
      portWarning(config),
      ...expired.map((subject) => `The certificate ${subject} has expired, and is left out.`),
      before.host !== '' && !isEnabled(before.current) && 'LDAP is disabled now. This enables it.',
      certificates.some(({ isCa, selfSigned }) => !isCa && !selfSigned) &&
        "That is a server's own certificate, not its CA's. It will stop working when the server's is renewed.",
      ...Object.keys(config).map(
        (key) => !before.keys.includes(key) && `This release of Astra has no ${key} setting, so that is left out.`,
      ),
    ],
    locks: [LDAP_LOCK],
    touchesOwner: true,
    afterwards: 'Give people a role with `/astra ldap add-group` or `/astra ldap add-user`.',
  }),
  steps: (plan) => [...trustSteps(plan.certificates), ...connectSteps(plan)],
});

function inUrl(host: string): string {
  return host.includes(':') && !host.startsWith('[') ? `[${host}]` : host;
}

/** 3268 and 3269 are the ports of Active Directory's global catalog. */
const USUAL_MODES: Record<string, string> = { 389: 'LDAP', 3268: 'LDAP', 636: 'LDAPS', 3269: 'LDAPS' };

function portWarning({ port, secureMode }: LdapConfig): string | false {
  const usual = USUAL_MODES[String(port)] ?? secureMode;
  return (
    usual !== secureMode &&
    `Port ${port} is usually for ${usual}, and the mode is ${secureMode}. The connection will probably fail.`
  );
}

/** Astra accepts a search that finds nobody, and then nobody can sign in. */
function mayCutOff({ host, current, keys }: Before, config: LdapConfig): boolean {
  const differs = (key: string): boolean =>
    keys.includes(key) && String(current[key] ?? '') !== String(config[key] ?? '');
  return (
    host !== '' &&
    isEnabled(current) &&
    ['userBaseDN', 'userSearchFilter', 'loginAttribute', 'groupBaseDN', 'groupSearchCustomFilter'].some(differs)
  );
}

function oldAndNew({ host, current }: Before, config: LdapConfig): Fact[] {
  return Object.entries(FIELD_OF_KEY).flatMap(([key, field]): Fact[] => {
    const [was, now] = [host ? String(current[key] ?? '') : '', String(config[key] ?? '')];
    if (was === now) return now ? [[humanize(field), `${now} (unchanged)`]] : [];
    return [[humanize(field), `${was || 'not set'} → ${now || 'not set'}`]];
  });
}
