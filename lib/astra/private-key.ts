export const PRIVATE_KEY_REFUSAL =
  'That holds a private key. Astra needs only the CA certificate, so give that alone. If the key is in use, replace it, since it has been in Slack.';

/** In DER, a key or a PKCS #12 bundle opens with a version number, where a certificate opens with a sequence. */
export function isDerKey(bytes: Buffer): boolean {
  const lengthBytes = (bytes[1] ?? 0) > 0x80 ? (bytes[1] ?? 0) - 0x80 : 0;
  return bytes[0] === 0x30 && bytes[2 + lengthBytes] === 0x02 && bytes[3 + lengthBytes] === 0x01;
}

/** Needs no parser, so a form can refuse a pasted key before it is queued. */
export function holdsPrivateKey(text: string): boolean {
  const decoded = Buffer.from(text, 'base64');
  return /PRIVATE KEY/.test(text) || decoded.includes('PRIVATE KEY') || isDerKey(decoded);
}
