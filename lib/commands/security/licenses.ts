import { EXPIRY_WARNING_DAYS } from '../../astra/condition.ts';
import { DAY, formatDay } from '../../time.ts';
import { defineList, yesNo } from '../query.ts';

export const licenses = defineList({
  name: 'licenses',
  summary: "Astra's licenses, and when they end. Without one it protects nothing",
  role: 'admin',
  emptyIfConstrained: true,
  noun: 'license',
  async fetch({ astra }) {
    const all = (await astra.list('licenses')).map((license) => ({
      ...license,
      days: (Date.parse(license.validUntilTimestamp) - Date.now()) / DAY,
    }));
    return all.map((license) => ({ ...license, isOutlasted: all.some(({ days }) => days > license.days) }));
  },
  columns: {
    product: (license) => license.product,
    serial: (license) => license.productSN,
    evaluation: (license) => yesNo(license.isEvaluation),
    capacity: (license) => license.capacity,
    ends: (license) => formatDay(license.validUntilTimestamp),
    daysLeft: ({ days }) => (Number.isNaN(days) ? '' : Math.max(0, Math.floor(days))),
  },
  more: { starts: (license) => formatDay(license.validFromTimestamp), id: (license) => license.id },
  condition({ days, isOutlasted }) {
    if (days > EXPIRY_WARNING_DAYS) return 'good';
    // The built-in evaluation stays listed beside the licence that replaced it.
    if (isOutlasted) return 'idle';
    return days <= 0 ? 'bad' : 'warn';
  },
});
