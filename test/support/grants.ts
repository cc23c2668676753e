import { FUNCTION_NAMES } from '../../functions/limits.ts';
import { manifestOf } from '../../infra/setup/manifest.ts';
import { grantsOf } from '../../infra/stack/roles.ts';
import { callerOf } from '../../sandbox/aws/service.ts';
import { METHOD_SCOPES } from '../../sandbox/slack/index.ts';
import { arn, queueArn, resolve, secretArn } from './intrinsics.ts';

export const MANIFEST = manifestOf('https://example.com/slack/events');

/** The URL itself is the permission for these. */
const NO_SCOPE = ['response_url', 'file_upload'];
/** Tools that tests run with an operator's credentials rather than a function's role. */
export const OPERATOR = 'operator';

/** The roles' statements as one grant for each action and resource, for functions that run with these variables. */
export function grantsFor(environment, deadLetterUrl) {
  const statements = resolve(grantsOf(environment), {
    'Table.Arn': arn('dynamodb', `table/${environment.TABLE_NAME}`),
    'JobQueue.Arn': queueArn(environment.QUEUE_URL),
    'DeadLetterQueue.Arn': queueArn(deadLetterUrl),
    SealSecret: secretArn(environment.SEAL_SECRET_ID),
  });
  return FUNCTION_NAMES.flatMap((caller) =>
    statements[caller].flatMap(({ Effect, Action, Resource, Condition }) => {
      if (Effect !== 'Allow') throw new Error(`The effect ${Effect} is not simulated.`);
      const holds = conditionOf(Condition);
      return Action.flatMap((action) =>
        Resource.map((resource) => ({ caller, action, resource, pattern: wildcard(resource), holds })),
      );
    }),
  );
}

/** What the recorded calls asked of IAM, each use once. */
export function usesOf(calls) {
  const uses = new Map();
  for (const call of calls) {
    const caller = callerOf(call);
    if (caller === OPERATOR) continue;
    const { resource, leadingKey } = targetOf(JSON.parse(call.body));
    uses.set(`${caller} ${call.name} ${resource} ${leadingKey}`, { caller, action: call.name, resource, leadingKey });
  }
  return [...uses.values()];
}

export const ungranted = (uses, grants) =>
  uses.filter((use) => !grants.some((grant) => covers(grant, use))).map(describe);

export const unused = (uses, grants) => grants.filter((grant) => !uses.some((use) => covers(grant, use))).map(describe);

export function ungrantedInSlack(calls, scopes = MANIFEST.oauth_config.scopes.bot) {
  return [...new Set(calls.map(({ name }) => name))].flatMap((method) =>
    (scopesOf(method) ?? ['a scope that the sandbox does not know'])
      .filter((scope) => !scopes.includes(scope))
      .map((scope) => `${method} needs ${scope}`),
  );
}

export const scopesOf = (method) => (NO_SCOPE.includes(method) ? [] : METHOD_SCOPES[method]);

function targetOf({ TableName, IndexName, Key, Item, ExpressionAttributeValues, QueueUrl, SecretId }) {
  if (QueueUrl) return { resource: queueArn(QueueUrl) };
  if (SecretId) return { resource: secretArn(SecretId) };
  if (!TableName) return { resource: '*' };
  return {
    resource: arn('dynamodb', `table/${TableName}${IndexName ? `/index/${IndexName}` : ''}`),
    leadingKey: ((Key ?? Item)?.pk ?? ExpressionAttributeValues?.[':pk'])?.S,
  };
}

function conditionOf(condition) {
  if (!condition) return () => true;
  const patterns = condition['ForAllValues:StringLike']?.['dynamodb:LeadingKeys'];
  const isAll =
    JSON.stringify(condition) === JSON.stringify({ 'ForAllValues:StringLike': { 'dynamodb:LeadingKeys': patterns } });
  if (!isAll) throw new Error(`The condition ${JSON.stringify(condition)} is not simulated.`);
  return ({ leadingKey = '' }) => patterns.some((pattern) => wildcard(pattern).test(leadingKey));
}

const wildcard = (text) =>
  new RegExp(
    `^${text
      .replace(/[^\w*?]/g, '\\$&')
      .replaceAll('?', '.')
      .replaceAll('*', '.*')}$`,
    's',
  );

const covers = (grant, use) =>
  grant.caller === use.caller && grant.action === use.action && grant.pattern.test(use.resource) && grant.holds(use);

const describe = ({ caller, action, resource, leadingKey }) =>
  `${caller}: ${action} on ${resource.split(':').slice(5).join(':')}${leadingKey ? ` for ${leadingKey}` : ''}`;
