import { type LdapConfig, requireLdap } from '../../astra/ldap.ts';
import { creates, NotYet, PATIENCE_MS, removeIfPresent, type Step } from '../../requests/step.ts';
import { deletesCredential } from '../security/credential-steps.ts';
import { type Before, writesSetting } from './setting-steps.ts';

type Connecting = { before: Before; config: LdapConfig; bindDn: string; replaced: string[] };

/** `replaced` are the bind credentials that the app made for earlier configurations. */
export function connectSteps({ before, config, bindDn, replaced }: Connecting): Step[] {
  const credential = creates('credentials', {
    title: 'Store the bind credential',
    as: 'credential',
    noun: 'the newest credential whose name starts with ldap-bind, unless the LDAP setting names it,',
    body: async (run) => ({
      name: `ldap-bind-${run.requestId}`,
      keyStore: { bindDn, password: await run.secret('bindPassword') },
    }),
    where: (run) => ['name', 'eq', `ldap-bind-${run.requestId}`],
  });

  const removeUnlessNamed: Step['undo'] = async (run) => {
    const { current, desired } = await requireLdap(run.astra);
    const id = run.need('credential');
    if (desired.credentialId !== id && current.credentialId !== id) return removeIfPresent(run, 'credentials', id);
    if (desired.credentialId !== id && run.waitedMs < PATIENCE_MS)
      throw new NotYet('Astra is going back to the earlier configuration.');
    return { kept: `The bind credential was kept, because the setting names it. It is ldap-bind-${run.requestId}.` };
  };

  // With no earlier configuration, restoring would be a reset; and a disabled setting could not take another host.
  const leaveInError: Step['undo'] = async (run) => {
    for (const id of replaced) if (id !== before.current.credentialId) await removeIfPresent(run, 'credentials', id);
    const { state } = await requireLdap(run.astra);
    return {
      kept:
        `There was no earlier configuration to restore, and a reset would delete the users and groups added in advance, so the setting stays in its ${state} state. ` +
        'Try again with `/astra ldap configure`, with another host if need be.',
    };
  };

  return [
    { ...credential, undo: removeUnlessNamed },
    ...writesSetting(before, {
      title: 'Update the LDAP setting',
      config: (run) => ({ ...config, credentialId: run.need('credential') }),
      isOurs: (each, run) => each.credentialId === run.need('credential'),
      ...(!before.host && { undo: leaveInError }),
    }),
    ...replaced.map((id) => deletesCredential(id, `Delete the bind credential that it replaces (${id})`)),
  ];
}
