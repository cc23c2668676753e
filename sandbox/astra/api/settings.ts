import * as z from 'zod';
import { touch } from '../envelope.ts';
import { LDAP_SETTING, requestLdapConfig } from '../ldap.ts';
import { type Invalid, invalidFields } from '../problem.ts';
import type { Config, ConfigSchema } from '../resources.ts';
import { bodyOf, id, readBody, unique } from './body.ts';
import { FILTERED, list } from './listing.ts';
import { NO_CONTENT, type Routes, requireRole, requireSame, requireUnchanged, single, target } from './request.ts';

const object = z.record(z.string(), z.unknown());

const changedSetting = bodyOf('setting', 1).extend({
  id: id.optional(),
  name: z.string().min(1).max(63).optional(),
  desiredConfig: object.optional(),
  currentConfig: object.optional(),
  configSchema: object.optional(),
  state: z.enum(['valid', 'pending', 'error']).optional(),
  stateUnready: unique(z.string().min(1).max(127)).optional(),
});

function violations({ properties, required }: ConfigSchema, config: Config): Invalid[] {
  const reasonAgainst = (key: string): string | undefined => {
    const rule = Object.hasOwn(properties, key) ? properties[key] : undefined;
    const value = config[key];
    if (!rule) return 'Not in the configSchema';
    if (value === undefined) return 'Required';
    if (rule.type === 'integer' ? !Number.isInteger(value) : typeof value !== 'string') return `Expected ${rule.type}`;
    return rule.enum && !rule.enum.includes(String(value)) ? `Expected one of ${rule.enum.join(', ')}` : undefined;
  };
  return [...new Set([...required, ...Object.keys(config)])].flatMap((key) => {
    const reason = reasonAgainst(key);
    return reason ? [{ name: `desiredConfig.${key}`, reason }] : [];
  });
}

export const settingRoutes: Routes = {
  'GET core/v1/settings': (request) =>
    list(request, [...FILTERED, 'orderBy', 'skip', 'count'], request.account.state.settings),

  'GET core/v1/settings/:id': (request) => {
    const { state, quirks } = request.account;
    const setting = target(request, state.settings);
    return single(request, setting, quirks.wrapsSetting ? { items: [setting], metadata: {} } : setting);
  },

  'PUT core/v1/settings/:id': (request) => {
    requireRole(request, 'admin');
    const { account } = request;
    const setting = target(request, account.state.settings);
    const body = readBody(request, changedSetting);
    requireUnchanged(request, setting);
    requireSame(setting, { id: body.id, name: body.name }, ['id', 'name']);
    const { desiredConfig } = body;
    if (desiredConfig) {
      const invalid = violations(setting.configSchema, desiredConfig);
      if (invalid.length > 0) throw invalidFields(invalid);
      if (setting.name === LDAP_SETTING) requestLdapConfig(account, setting, desiredConfig);
      else Object.assign(setting, { desiredConfig, currentConfig: { ...desiredConfig } });
    }
    touch(account, setting, body.metadata?.labels);
    return NO_CONTENT;
  },
};
