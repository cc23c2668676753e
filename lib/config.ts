import * as z from 'zod';
import { parseJson } from './json.ts';
import { DEFAULT_COMMAND } from './slash-command.ts';

const LOOPBACK = /^(localhost|127(\.\d{1,3}){3}|\[::1\])$/;

/** Tokens travel to these addresses, so plain http is for this machine only. */
export function isSecureUrl(text: string): boolean {
  if (!URL.canParse(text)) return false;
  const { protocol, hostname, username, password } = new URL(text);
  return !username && !password && (protocol === 'https:' || (protocol === 'http:' && LOOPBACK.test(hostname)));
}

const matching = (pattern: RegExp, should: string): z.ZodString => z.string(should).regex(pattern, should);
const secretId = matching(/^[\w/+=.@:!-]+$/, 'the name or ARN of a secret in Secrets Manager');
const channelId = matching(/^[CG][A-Z0-9]+$/, 'a channel id such as C0123456789, not a channel name');

const COMMAND_SHAPE =
  'a slash and up to 31 lower-case letters and digits, which hyphens or underscores may join, such as /astra-dr';
const slashCommand = matching(/^\/(?=.{1,31}$)[a-z0-9]+([_-][a-z0-9]+)*$/, COMMAND_SHAPE).default(DEFAULT_COMMAND);

const POLICY_SHAPE = 'JSON such as {"ldap reset":{"approvals":2},"cluster remove":{"enabled":false}}';
const PolicySchema = z.lazy(() =>
  z.record(
    z.string(),
    z.strictObject({ approvals: z.int().min(0).max(10).optional(), enabled: z.boolean().optional() }),
  ),
);
export type Policy = z.infer<typeof PolicySchema>;

const policy = z.string().transform((text, context): Policy => {
  const parsed = PolicySchema.safeParse(parseJson(text));
  if (parsed.success) return parsed.data;
  const where = parsed.error.issues[0]?.path.join(' → ');
  context.addIssue(`${POLICY_SHAPE}, with approvals from 0 to 10${where ? ` (look at "${where}")` : ''}`);
  return z.NEVER;
});

const Variables = z.object({
  SLACK_SECRET_ID: secretId,
  ASTRA_SECRET_ID: secretId,
  SEAL_SECRET_ID: secretId,
  INPUT_SECRET_PREFIX: matching(/^[\w/+=.@-]+$/, 'the start of a secret name, such as astra-inputs/').optional(),
  TABLE_NAME: matching(/^[\w.-]{3,255}$/, 'the name of a DynamoDB table'),
  QUEUE_URL: matching(/^https?:\/\/\S+$/, 'the URL of an SQS queue'),
  SLACK_TEAM_ID: matching(/^T[A-Z0-9]+$/, 'a workspace id such as T0123456789'),
  SLACK_ENTERPRISE_ID: matching(/^E[A-Z0-9]+$/, 'an organisation id such as E0123456789').optional(),
  APPROVALS_CHANNEL: channelId,
  NOTIFY_CHANNEL: channelId,
  ALLOWED_CHANNELS: matching(/^[CG][A-Z0-9]+(\s*,\s*[CG][A-Z0-9]+)*,?$/, 'channel ids separated by commas')
    .transform((text) => text.split(/[\s,]+/).filter(Boolean))
    .optional(),
  POLICY: policy.default({}),
  DEPLOYMENT_ID: z.string().optional(),
  SLASH_COMMAND: slashCommand,
  SLACK_API_URL: z.string().refine(isSecureUrl, 'an https URL, or http on loopback').default('https://slack.com/api/'),
});

export type Config = z.infer<typeof Variables>;
export type SlackFunctionConfig = Omit<Config, 'ASTRA_SECRET_ID'>;
export type Environment = Record<string, string | undefined>;
type Named = { name: string; kind: 'query' | 'change' };

export class ConfigError extends Error {
  override readonly name = 'ConfigError';
}

export function readConfig(environment: Environment, commands: readonly Named[]): Config {
  return read(Variables, environment, commands);
}

export function readSlackFunctionConfig(environment: Environment, commands: readonly Named[]): SlackFunctionConfig {
  return read(Variables.omit({ ASTRA_SECRET_ID: true }), environment, commands);
}

/** For a tool that needs no other variable. */
export function readSlashCommand({ SLASH_COMMAND: given }: Environment): string {
  const command = slashCommand.safeParse(given?.trim() || undefined).data;
  if (!command) throw new ConfigError(`SLASH_COMMAND is not valid. It should be ${COMMAND_SHAPE}.`);
  return command;
}

function read<T extends SlackFunctionConfig>(
  schema: z.ZodType<T>,
  environment: Environment,
  commands: readonly Named[],
): T {
  // CloudFormation has no unset variable, only an empty one.
  const given = Object.fromEntries(
    Object.entries(environment).map(([name, text]) => [name, text?.trim() || undefined]),
  );
  const parsed = schema.safeParse(given);
  const problems = parsed.success
    ? [...policyProblems(parsed.data.POLICY, commands), ...prefixProblems(given)]
    : parsed.error.issues.map(({ path, message }) => {
        const name = String(path[0]);
        return `${name} is ${given[name] ? 'not valid' : 'not set'}. It should be ${message}.`;
      });
  if (!parsed.success || problems.length > 0) throw new ConfigError(problems.join('\n'));
  return parsed.data;
}

function policyProblems(rules: Policy, commands: readonly Named[]): string[] {
  return Object.entries(rules).flatMap(([name, rule]) => {
    const kind = commands.find((command) => command.name === name)?.kind;
    if (!kind)
      return [`POLICY names "${name}", which is not a command. It should use names as \`/astra help all\` lists them.`];
    if (kind === 'change' || rule.approvals === undefined) return [];
    return [`POLICY sets approvals for "${name}", which is a query. It should set them for changes only.`];
  });
}

function prefixProblems(given: Environment): string[] {
  const prefix = given.INPUT_SECRET_PREFIX;
  if (!prefix) return [];
  return ['SLACK_SECRET_ID', 'ASTRA_SECRET_ID', 'SEAL_SECRET_ID']
    .filter((name) => given[name]?.replace(/^arn:.*?:secret:/, '').startsWith(prefix))
    .map((name) => `INPUT_SECRET_PREFIX covers ${name}. It should be a prefix that none of the app's own secrets has.`);
}

/** A secret's field. `should` finishes the sentence "It should be …". */
export function filledText(should: string): z.ZodString {
  return z.string(should).trim().min(1, should);
}
