import type * as z from 'zod';
import { parseJson } from '../json.ts';
import { Outage, Refusal } from '../refusal.ts';
import { MINUTE } from '../time.ts';
import type { FrontAws } from './api.ts';

const CACHE_MS = 5 * MINUTE;
const LASTING = ['ResourceNotFoundException', 'AccessDeniedException', 'InvalidRequestException', 'DecryptionFailure'];

export type SecretVersion = { value: string; versionId: string };

/** `fresh` asks for a new read, past the cache. */
export type SecretSource<T> = (fresh: boolean) => Promise<T>;

export async function readSecret(aws: FrontAws, name: string): Promise<SecretVersion> {
  const secret = await aws.getSecretValue({ SecretId: name }).catch((error: unknown) => {
    const cause = error instanceof Error ? error.name : 'unknown error';
    const failed = `The secret ${name} could not be read from Secrets Manager (${cause}).`;
    if (LASTING.includes(cause)) throw new Refusal(`${failed} Check that it exists and that the app may read it.`);
    throw new Outage(`${failed} Try again in a minute.`);
  });
  if (!secret.SecretString) throw new Refusal(`The secret ${name} holds no text. Store its value as a string.`);
  return { value: secret.SecretString, versionId: secret.VersionId ?? '' };
}

/** Callers at the same moment share one read, and a failed read is not remembered. */
function cachedSecret(aws: FrontAws, name: string): SecretSource<string> {
  let cached: { value: Promise<string>; until: number } | undefined;
  return (fresh) => {
    if (fresh || !cached || Date.now() >= cached.until) {
      const read = { value: readSecret(aws, name).then(({ value }) => value), until: Date.now() + CACHE_MS };
      read.value.catch(() => {
        read.until = 0;
      });
      cached = read;
    }
    return cached.value;
  };
}

export function jsonSecret<T>(aws: FrontAws, name: string, schema: z.ZodType<T>): SecretSource<T> {
  const text = cachedSecret(aws, name);
  let last: { json: string; parsed: z.ZodSafeParseResult<T> } | undefined;
  const read = async (fresh: boolean): Promise<T> => {
    const json = await text(fresh);
    if (last?.json !== json) last = { json, parsed: schema.safeParse(parseJson(json.trim())) };
    const { parsed } = last;
    if (parsed.success) return parsed.data;
    // Whoever fixes the secret should not have to wait for the cache.
    if (!fresh) return read(true);
    const problems = parsed.error.issues.map(({ path, message }) =>
      path.length > 0 ? `"${path.join('.')}" should be ${message}` : 'it should be a JSON object',
    );
    throw new Refusal(
      `The secret ${name} is not valid: ${problems.join('; ')}. Whoever runs this app needs to correct it.`,
    );
  };
  return read;
}
