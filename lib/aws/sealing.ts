import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from 'node:crypto';
import { Refusal } from '../refusal.ts';
import type { FrontAws } from './api.ts';
import { readSecret } from './secrets.ts';

const FORMAT = 'v1';
const CIPHER = 'aes-256-gcm';
const TAG = { authTagLength: 16 };

/** `purpose` is authenticated with the value, so what was sealed for one request cannot be opened for another. */
export type Sealer = {
  seal(text: string, purpose: string): Promise<string>;
  open(sealed: string, purpose: string): Promise<string>;
};

export function createSealer(aws: FrontAws, secretId: string): Sealer {
  // Never cached: replacing the secret must void what is sealed at once, and nothing new may be sealed with the old one.
  const key = async (): Promise<Buffer> =>
    Buffer.from(hkdfSync('sha256', (await readSecret(aws, secretId)).value, '', 'astra-chatops sealing', 32));

  return {
    async seal(text, purpose) {
      const nonce = randomBytes(12);
      const cipher = createCipheriv(CIPHER, await key(), nonce, TAG).setAAD(Buffer.from(purpose));
      const body = Buffer.concat([cipher.update(text), cipher.final()]);
      return [FORMAT, ...[nonce, body, cipher.getAuthTag()].map((part) => part.toString('base64url'))].join('.');
    },

    async open(sealed, purpose) {
      const text = decrypt(sealed, await key(), purpose);
      if (text !== undefined) return text;
      throw new Refusal(
        "The app's sealing secret was replaced, so what was sealed before then can no longer be opened.",
      );
    },
  };
}

function decrypt(sealed: string, key: Buffer, purpose: string): string | undefined {
  const [format, ...parts] = sealed.split('.');
  const [nonce, body, tag] = parts.map((part) => Buffer.from(part, 'base64url'));
  if (format !== FORMAT || !nonce || !body || !tag) return undefined;
  try {
    const decipher = createDecipheriv(CIPHER, key, nonce, TAG).setAAD(Buffer.from(purpose)).setAuthTag(tag);
    return Buffer.concat([decipher.update(body), decipher.final()]).toString();
  } catch {
    return undefined;
  }
}
