import { randomBytes, randomUUID } from 'node:crypto';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { unzipSync } from 'fflate';
import { FUNCTION_NAMES } from '../../functions/limits.ts';
import { logicalId } from '../../infra/stack/template.ts';
import { createHttp } from '../../lib/http.ts';
import { localAwsEnvironment, QUIET_SDK } from '../../sandbox/aws/environment.ts';
import { behindGateway } from '../../sandbox/lambda/http-event.ts';
import { json, serve } from '../../sandbox/serve.ts';
import { leftBehind, refusalOf, SEASONED } from './cloud-rules.ts';
import { OPERATOR } from './grants.ts';
import { ACCOUNT, resolve, secretArn } from './intrinsics.ts';
import { restoredTables } from './restored-tables.ts';
import { watchHere } from './watch-here.ts';

export const CALLER = `arn:aws:iam::${ACCOUNT}:user/${OPERATOR}`;
const BUCKET = 'deployments';
export const MFA_CODE = '123456';
export const SSO_TOKEN = 'sample-sso-token';

/**
 * As much of STS, SSO, S3 and CloudFormation as osls needs to deploy, in front of the sandbox's own AWS. A deployment makes
 * the table and the sealing secret from the template, and runs the uploaded zips with the template's variables.
 */
export async function startCloud(sandbox) {
  const folder = mkdtempSync(join(tmpdir(), 'astra-chatops-cloud-'));
  const original = FUNCTION_NAMES.map((name) => [name, { ...sandbox.functions[name].options }]);
  const objects = new Map();
  const stacks = new Map();
  const http = createHttp();
  const tables = restoredTables(sandbox.table);

  const api = await serve({
    name: ({ method, url }) => `${method} ${url.pathname}`,
    fail: (status) => ({ status }),
    async handle({ name, headers, body }) {
      const routes = [...stacks.values()].flatMap(({ template }) => ofType(template, 'AWS::ApiGatewayV2::Route'));
      if (!routes.some(({ RouteKey }) => RouteKey === name)) return { status: 404 };
      return behindGateway(sandbox.functions.slack)({ headers, body: body.toString() });
    },
  });

  const values = (template) => ({
    ServerlessDeploymentBucket: BUCKET,
    HttpApi: 'api',
    'HttpApi.ApiEndpoint': api.url,
    Table: sandbox.table.name,
    JobQueue: sandbox.queue.url,
    DeadLetterQueue: sandbox.queue.deadLetterUrl,
    AlarmTopic: 'alarms',
    SealSecret: secretArn(template.Resources.SealSecret?.Properties.Name ?? ''),
  });

  /** `zipAt` gives the zip for an S3 key. */
  async function provision(template, zipAt, node = process.execPath) {
    const { Table, SealSecret } = template.Resources;
    const { client, name: TableName } = sandbox.table;
    if (!(await client.listTables()).TableNames.includes(TableName)) {
      const { BillingMode, AttributeDefinitions, KeySchema, GlobalSecondaryIndexes } = Table.Properties;
      await client.createTable({ TableName, BillingMode, AttributeDefinitions, KeySchema, GlobalSecondaryIndexes });
    }
    const { Name, GenerateSecretString } = SealSecret.Properties;
    if (!sandbox.aws.secrets.get(Name))
      sandbox.aws.secrets.put(Name, randomBytes(GenerateSecretString.PasswordLength / 2).toString('hex'));

    for (const name of FUNCTION_NAMES) {
      const { Code, Handler, Environment } = template.Resources[logicalId(name, 'LambdaFunction')].Properties;
      const root = join(folder, randomUUID());
      for (const [path, content] of Object.entries(unzipSync(zipAt(Code.S3Key)))) {
        mkdirSync(dirname(join(root, path)), { recursive: true });
        writeFileSync(join(root, path), content);
      }
      await sandbox.functions[name].stop();
      Object.assign(sandbox.functions[name].options, {
        node,
        bundle: join(root, Handler.replace(/\.handler$/, '.cjs')),
        environment: {
          ...localAwsEnvironment(sandbox.aws.server.url, name),
          ...QUIET_SDK,
          ...withSecrets(resolve(Environment.Variables, values(template))),
        },
      });
    }
    if (!cloud.schedules) return;
    const cutOff = cloud.cutOff(template.Resources.WatcherLambdaFunction.Properties);
    for (const { faults } of cutOff) faults.add({ on: /./, drop: 'before' });
    await (cloud.startsWatcher ? sandbox.watch() : watchHere(sandbox.functions.watcher));
    for (const { faults } of cutOff) faults.clear();
  }

  /** CloudFormation's dynamic references. */
  function withSecrets(variables) {
    const pattern = /\{\{resolve:secretsmanager:([^:]+):SecretString:(\w+)::([\w-]+)\}\}/g;
    const read = (_, SecretId, key, VersionId) =>
      JSON.parse(JSON.parse(sandbox.aws.secrets.handle('GetSecretValue', { SecretId, VersionId }).body).SecretString)[
        key
      ];
    return JSON.parse(JSON.stringify(variables).replace(pattern, read));
  }

  function record(stack, verb, failure?) {
    const event = (ResourceStatus, more?) => ({
      EventId: randomUUID(),
      StackName: stack.name,
      LogicalResourceId: stack.name,
      ResourceType: 'AWS::CloudFormation::Stack',
      ResourceStatus,
      ...more,
    });
    stack.status = failure ? 'UPDATE_ROLLBACK_COMPLETE' : `${verb}_COMPLETE`;
    const failed = failure ? [event('CREATE_FAILED', { ...failure, ResourceType: 'AWS::IAM::Role' })] : [];
    stack.events = [event(stack.status), ...failed, event(`${verb}_IN_PROGRESS`)];
    return { StackId: stack.name };
  }

  const objectAt = (key) => objects.get(`/${BUCKET}/${key}`);
  const actions = {
    GetCallerIdentity: () => ({ Arn: CALLER, Account: ACCOUNT, UserId: OPERATOR }),
    AssumeRole() {
      const Expiration = new Date(Date.now() + 3_600_000).toISOString();
      return { Credentials: { AccessKeyId: OPERATOR, SecretAccessKey: 'sample', SessionToken: 'assumed', Expiration } };
    },
    ValidateTemplate: () => ({}),
    CreateStack({ StackName: name, TemplateBody }) {
      stacks.set(name, { name, template: JSON.parse(TemplateBody) });
      return record(stacks.get(name), 'CREATE');
    },
    async UpdateStack({ TemplateURL }, stack) {
      const template = JSON.parse(objects.get(decodeURIComponent(new URL(TemplateURL).pathname)));
      const failure = cloud.failure ?? refusalOf(stack.template, template, cloud.account);
      cloud.leftBehind.push(...leftBehind(stack.template, template, failure !== undefined));
      if (failure) return record(stack, 'UPDATE', failure);
      stack.template = template;
      await provision(stack.template, objectAt);
      return record(stack, 'UPDATE');
    },
    DescribeStacks: (_, { name, status, template }) => ({
      Stacks: [
        {
          StackName: name,
          StackStatus: status,
          Outputs: Object.entries(template.Outputs).map(([OutputKey, { Value }]) => ({
            OutputKey,
            OutputValue: resolve(Value, values(template)),
          })),
        },
      ],
    }),
    DescribeStackEvents: (_, { events }) => ({ StackEvents: events }),
    DescribeStackResource: () => ({ StackResourceDetail: { PhysicalResourceId: BUCKET } }),
    ListStackResources: () => ({ StackResourceSummaries: [] }),
  };

  async function query(parameters) {
    const { Action, StackName } = parameters;
    if (!actions[Action]) return queryError(400, 'InvalidAction', `${Action} is not simulated.`);
    if (StackName && Action !== 'CreateStack' && !stacks.has(StackName))
      return queryError(400, 'ValidationError', `Stack with id ${StackName} does not exist`);
    if (parameters.SerialNumber && parameters.TokenCode !== MFA_CODE)
      return queryError(403, 'AccessDenied', 'The MFA code is not valid.');
    const result = await actions[Action](parameters, stacks.get(StackName));
    return { status: 200, body: xml({ [`${Action}Response`]: { [`${Action}Result`]: result } }) };
  }

  function s3({ method, url, headers, body }) {
    if (method === 'PUT')
      objects.set(
        decodeURIComponent(url.pathname),
        headers['content-encoding']?.includes('aws-chunked') ? unchunk(body) : body,
      );
    // An empty listing has osls deploy every time.
    return { status: 200, body: method === 'GET' ? xml({ ListBucketResult: { KeyCount: 0 } }) : '' };
  }

  function sso({ headers }) {
    if (headers['x-amz-sso_bearer_token'] !== SSO_TOKEN)
      return json(401, { __type: 'UnauthorizedException', message: 'The session has ended.' });
    const keys = { accessKeyId: OPERATOR, secretAccessKey: 'sample', sessionToken: 'from-sso' };
    return json(200, { roleCredentials: { ...keys, expiration: Date.now() + 3_600_000 } });
  }

  const server = await serve({
    name({ method, url, headers, body }) {
      if (url.pathname === '/federation/credentials') return 'sso:GetRoleCredentials';
      if (url.pathname.includes('/account-settings')) return 'lambda:GetAccountSettings';
      const service = /Credential=(?:[^/]+\/){3}([^/]+)/.exec(headers.authorization ?? '')?.[1];
      const isQuery = service === 'sts' || service === 'cloudformation';
      const action = isQuery ? new URLSearchParams(body.toString()).get('Action') : method;
      return `${service}:${headers['x-amz-target']?.split('.')[1] ?? action}`;
    },
    fail: (status) => queryError(status, 'AccessDenied', 'Injected fault.'),
    async handle(call) {
      const { name, headers, body } = call;
      if (name.startsWith('s3:')) return s3(call);
      if (/^(sts|cloudformation):/.test(name)) return query(Object.fromEntries(new URLSearchParams(body.toString())));
      if (name.startsWith('sso:')) return sso(call);
      if (name === 'lambda:GetAccountSettings')
        return json(200, { AccountLimit: { UnreservedConcurrentExecutions: cloud.account.concurrency } });
      const setting = tables.handle(call);
      if (setting) return setting;
      if (!headers['x-amz-target']) return { status: 404, body: '{}' };
      const { host: _host, connection: _connection, ...passed } = headers;
      const signal = AbortSignal.timeout(60_000);
      const reply = await http(new URL(sandbox.aws.server.url), { method: 'POST', headers: passed, body, signal });
      return { status: reply.status, body: reply.body };
    },
  });

  const cloud = {
    server,
    api,
    stacks,
    objects,
    provision,
    tables,
    account: SEASONED,
    leftBehind: [],
    /** The servers to which a function with these properties has no route. */
    cutOff: (_) => [],
    /** Whether the watcher runs once a deployment is over. */
    schedules: true,
    /** Whether that run is of the uploaded zip, and not of the source in this process. */
    startsWatcher: true,
    /** The event with which a deployment fails. */
    failure: undefined,
    environment: { ...localAwsEnvironment(server.url, OPERATOR), SLS_AWS_MONITORING_FREQUENCY: '1' },
    async reset() {
      for (const each of [objects, stacks, server.faults, api.faults]) each.clear();
      server.calls.length = 0;
      Object.assign(cloud, {
        schedules: true,
        failure: undefined,
        account: SEASONED,
        leftBehind: [],
        cutOff: () => [],
      });
      await tables.clear();
      for (const [name, options] of original) {
        if (sandbox.functions[name].options.bundle !== options.bundle) await sandbox.functions[name].stop();
        Object.assign(sandbox.functions[name].options, options);
      }
    },
    async close() {
      await Promise.all([server.close(), api.close()]);
      rmSync(folder, { recursive: true, force: true });
    },
  };
  return cloud;
}

export const ofType = ({ Resources }, type) =>
  Object.values(Resources)
    .filter(({ Type }) => Type === type)
    .map(({ Properties }) => Properties);

function xml(value) {
  if (Array.isArray(value)) return value.map((member) => xml({ member })).join('');
  if (typeof value !== 'object') return String(value).replace(/[&<>]/g, (each) => `&#${each.charCodeAt(0)};`);
  return Object.entries(value)
    .map(([tag, content]) => `<${tag}>${xml(content)}</${tag}>`)
    .join('');
}

const queryError = (status, Code, Message) => ({ status, body: xml({ ErrorResponse: { Error: { Code, Message } } }) });

/** The SDK streams an upload as chunks, each after its size, and then a checksum. */
function unchunk(body) {
  const chunks = [];
  for (let at = 0; ; ) {
    const start = body.indexOf('\r\n', at) + 2;
    const size = Number.parseInt(body.toString('ascii', at, start), 16);
    if (!size) return Buffer.concat(chunks);
    chunks.push(body.subarray(start, start + size));
    at = start + size + 2;
  }
}
