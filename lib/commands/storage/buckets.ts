import { bucketCondition } from '../../astra/condition.ts';
import { defineList } from '../query.ts';

export const buckets = defineList({
  name: 'buckets',
  summary: 'The buckets that hold backups',
  example: 'state!=available',
  role: 'viewer',
  noun: 'bucket',
  fetch: ({ astra }) => astra.list('buckets'),
  columns: {
    name: (bucket) => bucket.name,
    provider: (bucket) => bucket.provider,
    bucketName: ({ bucketParameters: { s3, gcp, azure } }) =>
      s3?.bucketName || gcp?.bucketName || azure?.bucketName || '',
    state: (bucket) => bucket.state,
    reason: (bucket) => bucket.stateDetails.join(' '),
  },
  more: { serverURL: (bucket) => bucket.bucketParameters.s3?.serverURL ?? '', id: (bucket) => bucket.id },
  condition: bucketCondition,
});
