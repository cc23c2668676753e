import type * as z from 'zod';
import type { FrontAws } from '../aws/api.ts';
import { parseJson } from '../json.ts';
import { bad, causeOf, type Finding, good } from './finding.ts';

const SHORTEST_SEAL = 16;
const RUN_SETUP = 'Run `astra-chatops setup`, which writes it.';

type Reading = { text: string } | { finding: Finding };

export async function checkJsonSecret<T>(
  aws: FrontAws,
  check: string,
  id: string,
  schema: z.ZodType<T>,
): Promise<{ finding: Finding; value?: T }> {
  const reading = await read(aws, check, id, RUN_SETUP);
  if ('finding' in reading) return reading;
  const parsed = schema.safeParse(parseJson(reading.text.trim()));
  if (parsed.success) return { finding: good(check, `${id} is complete.`), value: parsed.data };
  return { finding: bad(check, `${id} is not valid: ${problemsOf(parsed.error)}.`, RUN_SETUP) };
}

export async function checkSealSecret(aws: FrontAws, id: string): Promise<Finding> {
  const check = 'Sealing secret';
  const fix = `Store a random string of at least ${SHORTEST_SEAL} characters in it. Whatever is sealed now then becomes unreadable.`;
  const reading = await read(aws, check, id, `Restore it in Secrets Manager, or create it. ${fix}`);
  if ('finding' in reading) return reading.finding;
  return reading.text.length < SHORTEST_SEAL
    ? bad(check, `${id} is too short to make a safe key.`, fix)
    : good(check, 'It is present and long enough.');
}

function problemsOf({ issues }: z.ZodError): string {
  return issues
    .map(({ path, message }) =>
      path.length > 0 ? `"${path.join('.')}" should be ${message}` : 'it should be a JSON object',
    )
    .join('; ');
}

async function read(aws: FrontAws, check: string, id: string, ifMissing: string): Promise<Reading> {
  try {
    return { text: (await aws.getSecretValue({ SecretId: id })).SecretString ?? '' };
  } catch (error) {
    const cause = causeOf(error);
    if (cause === 'ResourceNotFoundException') return { finding: bad(check, `${id} does not exist.`, ifMissing) };
    const fix =
      cause === 'InvalidRequestException'
        ? 'It is probably marked for deletion. Restore it in Secrets Manager.'
        : 'Check the route to Secrets Manager, and that secretsmanager:GetSecretValue is allowed on it.';
    return { finding: bad(check, `${id} could not be read (${cause}).`, fix) };
  }
}
