import { X509Certificate } from 'node:crypto';
import type { Account, State } from './account.ts';
import { envelope, timestamp } from './envelope.ts';
import { encode } from './key-stores.ts';
import type { Certificate } from './resources.ts';

const TRUST_STATES = ['untrusted', 'trusted', 'expired'];

type Choices = Partial<Pick<Certificate, 'certUse' | 'isSelfSigned' | 'trustStateDesired'>>;
type Facts = { cn: string; expiresAt: number };

export function parsePem(pem: string): X509Certificate | undefined {
  try {
    return new X509Certificate(pem);
  } catch {
    return undefined;
  }
}

/** Remembered, since every reset adds the sample certificates again. */
const known = new Map<string, Facts>();

function factsOf(pem: string): Facts {
  const remembered = known.get(pem);
  if (remembered) return remembered;
  const parsed = new X509Certificate(pem);
  const facts = { cn: String(parsed.toLegacyObject().subject?.CN ?? ''), expiresAt: Date.parse(parsed.validTo) };
  known.set(pem, facts);
  return facts;
}

export function addCertificate(account: Account, pem: string, choices: Choices): Certificate {
  const { certUse = 'rootCA', isSelfSigned = 'false', trustStateDesired = 'trusted' } = choices;
  const { cn, expiresAt } = factsOf(pem);
  const certificate: Certificate = {
    ...envelope(account, 'certificate', '1.1'),
    certUse,
    cert: encode(pem),
    cn,
    expiryTimestamp: timestamp(expiresAt),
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
