import * as z from 'zod';
import { Refusal } from '../../refusal.ts';
import { defineChange } from '../../requests/change.ts';
import { choice, line, secret, text } from '../../requests/forms/fields.ts';
import { creates, NotYet, PATIENCE_MS } from '../../requests/step.ts';
import { verbatim } from '../../slash-command.ts';
import { clip, sameText } from '../../words.ts';
import { storesCredential } from '../security/credential-steps.ts';
import { bucketLock } from './bucket-target.ts';
import { isSameServer, s3Server } from './s3-server.ts';

const KEY_HINT = 'Slack shows this as you type. To keep it out of Slack, enter secret:NAME.';

const ServerUrl = line(1023)
  .regex(
    /^(https?:\/\/)?([a-z0-9][a-z0-9.-]*|\[[0-9a-f:]+\])(:\d{1,5})?(\/[\w.~/-]*)?$/i,
    'Enter the S3 server, such as s3.example.com or https://s3.example.com:8443.',
  )
  .transform(s3Server);
const BucketName = line(63).regex(
  /^[A-Za-z0-9][\w.-]+[A-Za-z0-9]$/,
  "Enter the bucket's name alone: 3 to 63 letters, digits, dots or dashes.",
);

export const bucketAdd = defineChange({
  name: 'bucket add',
  title: 'Add a bucket',
  summary: 'Add an S3 bucket for backups',
  example: 'name=backups-eu provider=generic-s3 serverURL=s3.example.com',
  mayAsk: 'admin',
  needs: 'admin',
  approvals: 0,
  fields: z.object({
    name: text('Name in Astra', line(256)),
    provider: choice('Provider', ['aws', 'generic-s3', 'ontap-s3', 'storagegrid-s3']),
    serverURL: text('S3 server', ServerUrl, { placeholder: 's3.example.com' }),
    bucketName: text('Bucket name', BucketName, { hint: 'The bucket must exist already.' }),
    accessKey: secret('Access key', { folder: 's3', hint: KEY_HINT }),
    accessSecret: secret('Secret key', { folder: 's3', hint: KEY_HINT }),
  }),
  schema: z.object({
    name: z.string(),
    provider: z.string(),
    serverURL: z.string(),
    bucketName: z.string(),
    keySource: z.string(),
    secretSource: z.string(),
  }),
  async plan({ accessKey, accessSecret, ...bucket }, { resolve, keep }) {
    const [key, secretKey] = await Promise.all([resolve(accessKey, 's3'), resolve(accessSecret, 's3')]);
    // An S3 key has no white space, and a copied one often brings some.
    keep('accessKey', key.value.trim());
    keep('accessSecret', secretKey.value.trim());
    return { ...bucket, keySource: key.source, secretSource: secretKey.source };
  },
  async check({ name, serverURL, bucketName }, { astra }) {
    for (const {
      name: other,
      bucketParameters: { s3 },
    } of await astra.list('buckets')) {
      if (sameText(other, name)) throw new Refusal(`Astra already has a bucket named ${other}. Choose another name.`);
      if (s3?.bucketName === bucketName && isSameServer(s3.serverURL, serverURL))
        throw new Refusal(`Astra already has that bucket, as ${other}.`);
    }
  },
  describe: ({ name, provider, serverURL, bucketName, keySource, secretSource }) => ({
    title: `Add the bucket ${name}`,
    target: name,
    facts: [
      ['Provider', provider],
      ['Bucket', `${bucketName} at ${serverURL}`],
      ['Access key', keySource],
      ['Secret key', secretSource],
    ],
    locks: [bucketLock({ name })],
  }),
  steps: ({ name, provider, serverURL, bucketName }) => [
    storesCredential({
      title: 'Store the keys as a credential',
      noun: `the credential ${credentialName(name)}`,
      async body(run) {
        const keyStore = { accessKey: await run.secret('accessKey'), accessSecret: await run.secret('accessSecret') };
        return { name: credentialName(name), keyType: 's3', valid: 'true', keyStore };
      },
      where: () => ['name', 'eq', credentialName(name)],
    }),
    creates('buckets', {
      title: `Add the bucket ${name}`,
      as: 'bucket',
      noun: `the bucket ${name}`,
      body: (run) => ({
        name,
        provider,
        credentialID: run.need('credential'),
        bucketParameters: { s3: { serverURL, bucketName } },
      }),
      matches: ({ credentialID }, run) => credentialID === run.need('credential'),
    }),
    {
      title: 'Wait until it is available',
      async act({ astra, need, waitedMs }) {
        const bucket = await astra.get('buckets', need('bucket'));
        if (bucket?.state === 'available') return {};
        if (!bucket || bucket.state === 'failed')
          throw new Refusal(
            `Astra could not use the bucket: ${verbatim(bucket?.stateDetails.join(' ') ?? '') || 'it gave no reason.'}`,
          );
        if (waitedMs >= PATIENCE_MS)
          throw new Refusal(
            `The bucket was still ${bucket.state} after ten minutes. Check that Astra can reach ${serverURL}.`,
          );
        throw new NotYet(`It is ${bucket.state}.`);
      },
    },
  ],
});

function credentialName(bucket: string): string {
  return `${clip(bucket, 120)}-s3`;
}
