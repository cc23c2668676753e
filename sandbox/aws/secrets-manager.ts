import { randomUUID } from 'node:crypto';
import * as z from 'zod';
import { json, type Reply } from '../serve.ts';
import { REGION } from './environment.ts';

const Input = z.object({
  SecretId: z.string().optional(),
  Name: z.string().optional(),
  VersionId: z.string().optional(),
  SecretString: z.string().optional(),
});

export function awsError(status: number, type: string, message: string): Reply {
  return json(status, { __type: type, message }, 'application/x-amz-json-1.1');
}

/** The part of Secrets Manager that the app and its set-up use. */
export class SecretsManager {
  private readonly versions = new Map<string, { VersionId: string; SecretString: string }[]>();

  /** Stores a new current version. Anything but a string is stored as JSON. */
  put(name: string, value: unknown): string {
    const version = {
      VersionId: randomUUID(),
      SecretString: typeof value === 'string' ? value : JSON.stringify(value),
    };
    this.versions.set(name, [...(this.versions.get(name) ?? []), version]);
    return version.VersionId;
  }

  get(name: string): string | undefined {
    return this.versions.get(name)?.at(-1)?.SecretString;
  }

  delete(name: string): void {
    this.versions.delete(name);
  }

  clear(): void {
    this.versions.clear();
  }

  handle(action: string, body: unknown): Reply {
    const { SecretId, Name, VersionId, SecretString = '' } = Input.parse(body);
    const name = Name ?? SecretId?.replace(/^arn:.*?:secret:(.*)-\w{6}$/, '$1') ?? '';
    const versions = this.versions.get(name);
    const about = { Name: name, ARN: `arn:aws:secretsmanager:${REGION}:000000000000:secret:${name}-AbCdEf` };
    if (action === 'CreateSecret' && versions)
      return awsError(400, 'ResourceExistsException', `${name} already exists.`);
    if (action === 'CreateSecret' || (action === 'PutSecretValue' && versions)) {
      return json(200, { ...about, VersionId: this.put(name, SecretString) });
    }
    const version = VersionId ? versions?.find((each) => each.VersionId === VersionId) : versions?.at(-1);
    if (!version) return awsError(400, 'ResourceNotFoundException', 'There is no such secret or version.');
    return action === 'GetSecretValue'
      ? json(200, { ...about, ...version })
      : awsError(400, 'UnknownOperationException', action);
  }
}
