import { certificateCondition, daysLeft } from '../../astra/condition.ts';
import { formatDay } from '../../time.ts';
import { defineList, yesNo } from '../query.ts';

export const certificates = defineList({
  name: 'certificates',
  summary: 'The CA certificates that Astra holds, and when they expire',
  example: 'sort=daysLeft',
  role: 'admin',
  noun: 'certificate',
  fetch: ({ astra }) => astra.list('certificates'),
  columns: {
    name: (certificate) => certificate.cn,
    use: (certificate) => certificate.certUse,
    trustState: (certificate) => certificate.trustState,
    expires: (certificate) => formatDay(certificate.expiryTimestamp),
    daysLeft: (certificate) =>
      Number.isNaN(daysLeft(certificate)) ? '' : Math.max(0, Math.floor(daysLeft(certificate))),
  },
  more: { selfSigned: (certificate) => yesNo(certificate.isSelfSigned), id: (certificate) => certificate.id },
  condition: certificateCondition,
});
