import { namer } from '../../astra/clusters.ts';
import { formatDay } from '../../time.ts';
import { defineList, yesNo } from '../query.ts';

export const credentials = defineList({
  name: 'credentials',
  summary: 'Stored credentials, never their content',
  role: 'admin',
  emptyIfConstrained: true,
  noun: 'credential',
  async fetch({ astra }) {
    const [found, users] = await Promise.all([astra.list('credentials'), astra.list('users')]);
    const emailOf = namer(users, ({ email }) => email);
    return found.map((credential) => ({
      ...credential,
      // A password is named by its user's id.
      name: credential.keyType === 'passwordHash' ? `Password of ${emailOf(credential.name)}` : credential.name,
      usable: credential.valid !== 'false' && !(Date.parse(credential.validUntilTimestamp) < Date.now()),
    }));
  },
  columns: {
    name: (credential) => credential.name,
    keyType: (credential) => credential.keyType || 'generic',
    valid: (credential) => yesNo(credential.usable),
    created: (credential) => formatDay(credential.metadata.creationTimestamp),
  },
  more: { validUntil: (credential) => formatDay(credential.validUntilTimestamp), id: (credential) => credential.id },
  condition({ usable, valid }) {
    if (!usable) return 'bad';
    // Real replies leave `valid` out, and its default is true.
    return valid === 'true' || !valid ? 'good' : 'warn';
  },
});
