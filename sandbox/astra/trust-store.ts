import { X509Certificate } from 'node:crypto';
import type { Account, State } from './account.ts';
import { envelope, timestamp } from './envelope.ts';
import { encode } from './key-stores.ts';
import type { Certificate } from './resources.ts';

const TRUST_STATES = ['untrusted', 'trusted', 'expired'];

type Choices = Partial<Pick<Certificate, 'certUse' | 'isSelfSigned' | 'trustStateDesired'>>;

export function parsePem(pem: string): X509Certificate | undefined {
  try {
    return new X509Certificate(pem);
  } catch {
    return undefined;
  }
}

export function addCertificate(account: Account, pem: string, choices: Choices): Certificate {
  const { certUse = 'rootCA', isSelfSigned = 'false', trustStateDesired = 'trusted' } = choices;
  const parsed = new X509Certificate(pem);
  const certificate: Certificate = {
    ...envelope(account, 'certificate', '1.1'),
    certUse,
    cert: encode(pem),
    cn: String(parsed.toLegacyObject().subject?.CN ?? ''),
    expiryTimestamp: timestamp(Date.parse(parsed.validTo)),
    isSelfSigned,
    trustState: trustStateDesired,
    trustStateDesired,
    trustStateTransitions: TRUST_STATES.map((from) => ({ from, to: TRUST_STATES.filter((to) => to !== from) })),
    trustStateDetails: [],
  };
  account.state.certificates.push(certificate);
  expireCertificates(account.state);
  return certificate;
}

export function expireCertificates({ certificates }: State): void {
  for (const certificate of certificates) {
    if (Date.parse(certificate.expiryTimestamp) <= Date.now()) certificate.trustState = 'expired';
  }
}
