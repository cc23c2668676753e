import { createHmac } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { CompositeEngine, TemplateContent } from '@aws/cloudformation-validate';
import { unzipSync } from 'fflate';
import { afterAll, describe, expect, test } from 'vitest';
import { FUNCTION_NAMES } from '../../functions/limits.ts';
import { ROOT } from '../../infra/build/bundle.ts';
import { packageStack } from '../../infra/deploy/osls.ts';
import { grantsOf } from '../../infra/stack/roles.ts';
import { readDeployment } from '../../infra/stack/settings.ts';
import { logicalId } from '../../infra/stack/template.ts';
import { MAX_DELIVERIES } from '../../lib/jobs.ts';
import { httpEvent } from '../../sandbox/lambda/http-event.ts';
import { CHANNELS, TEAM_ID } from '../../sandbox/samples.ts';
import { SECRET_IDS } from '../../sandbox/sandbox.ts';
import { admin, ask, astra, aws, member, sandbox, slack } from '../support/app.ts';
import { change, lastDm, states } from '../support/changes.ts';
import { ofType, startCloud } from '../support/cloud.ts';
import { resolve } from '../support/intrinsics.ts';
import { node24 } from '../support/node24.ts';
import { execute } from '../support/tool.ts';
import { keepOslsWarm } from '../support/warm-osls.ts';

const REQUIRED = { SLACK_TEAM_ID: TEAM_ID, APPROVALS_CHANNEL: CHANNELS.approvals, NOTIFY_CHANNEL: CHANNELS.alerts };
const OPTIONS = {
  ...REQUIRED,
  VPC_SUBNET_IDS: 'subnet-0a1b2c3d, subnet-0e1f2a3b',
  VPC_SECURITY_GROUP_IDS: 'sg-0a1b2c3d',
  ALARM_EMAIL: 'platform@example.com',
  LOG_RETENTION_DAYS: '365',
  WORKER_CONCURRENCY: '2',
  FUNCTION_HTTPS_PROXY: 'http://127.0.0.1:9',
  INPUT_SECRET_PREFIX: 'astra-inputs/',
  POLICY: '{"ldap reset":{"approvals":2}}',
  SLACK_SECRET_ID: SECRET_IDS.slack,
  ASTRA_SECRET_ID: SECRET_IDS.astra,
  SLACK_API_URL: slack.apiUrl,
};

const cloud = await startCloud(sandbox);
const plainDir = join(ROOT, '.serverless');
const fullDir = mkdtempSync(join(tmpdir(), 'astra-chatops-test-'));
const templateIn = (folder) => JSON.parse(readFileSync(join(folder, 'cloudformation-template-update-stack.json')));

rmSync(plainDir, { recursive: true, force: true });
const offline = { AWS_ENDPOINT_URL: cloud.server.url, AWS_REGION: undefined, SLACK_API_URL: undefined };
const packaging = await execute('npm', ['run', 'package'], { cwd: ROOT, env: { ...REQUIRED, ...offline } });
if (packaging.status !== 0) throw new Error(packaging.out + packaging.err);
const callsWhilePackaging = [...cloud.server.calls];
const release = { deployment: readDeployment('full', OPTIONS), region: 'eu-west-1', onLine() {} };
const letOslsCool = keepOslsWarm();
await packageStack(release, fullDir).finally(letOslsCool);
const [plain, full] = [templateIn(plainDir), templateIn(fullDir)];

const functionIn = (template, name) => template.Resources[logicalId(name, 'LambdaFunction')].Properties;
const statementsOf = (template, name) => {
  const { Policies, ...rest } = template.Resources[functionIn(template, name).Role['Fn::GetAtt'][0]].Properties;
  expect(Object.keys(rest)).toEqual(['AssumeRolePolicyDocument']);
  return Policies.flatMap(({ PolicyDocument }) => PolicyDocument.Statement);
};

afterAll(async () => {
  await cloud.close();
  rmSync(fullDir, { recursive: true });
});

test('npm run package needs three variables and no AWS, and each zip holds one bundle', () => {
  expect(callsWhilePackaging).toEqual([]);
  for (const name of FUNCTION_NAMES)
    expect(Object.keys(unzipSync(readFileSync(join(plainDir, `${name}.zip`))))).toEqual([`dist/${name}/index.cjs`]);
});

test('the templates pass the CloudFormation validator, which refuses a broken one', () => {
  const engine = new CompositeEngine();
  const problemsOf = (template) =>
    engine
      .validateTemplate(new TemplateContent(JSON.stringify(template), 'template.json'))
      // W3005 is a DependsOn that osls adds although a reference implies it.
      .diagnostics.filter(({ severity, ruleId }) => severity !== 'INFO' && ruleId !== 'W3005')
      .map(({ ruleId, message }) => `${ruleId} ${message}`);
  const broken = structuredClone(plain);
  broken.Resources.JobQueue.Properties.VisibilityTimeOut = 1;
  expect([problemsOf(plain), problemsOf(full)]).toEqual([[], []]);
  expect(problemsOf(broken)).toEqual([expect.stringContaining('VisibilityTimeOut')]);
  engine.free();
});

describe('the template', () => {
  test('has three functions on Node 24 and arm64, with logs that expire', () => {
    const runtime = { Runtime: 'nodejs24.x', Architectures: ['arm64'] };
    expect(ofType(plain, 'AWS::Lambda::Function')).toMatchObject([runtime, runtime, runtime]);
    const retention = (template) => ofType(template, 'AWS::Logs::LogGroup').map((group) => group.RetentionInDays);
    expect([retention(plain), retention(full)]).toEqual([
      [30, 30, 30],
      [365, 365, 365],
    ]);
  });

  test('has one throttled route, and runs the watcher every minute', () => {
    const { routeKey } = httpEvent({ headers: {}, body: '' });
    expect(ofType(plain, 'AWS::ApiGatewayV2::Route')).toMatchObject([{ RouteKey: routeKey }]);
    expect(ofType(plain, 'AWS::ApiGatewayV2::Stage')[0].DefaultRouteSettings).toEqual({
      ThrottlingRateLimit: 50,
      ThrottlingBurstLimit: 100,
    });
    expect(ofType(plain, 'AWS::Events::Rule')).toMatchObject([
      { ScheduleExpression: 'rate(1 minute)', State: 'ENABLED' },
    ]);
    expect(functionIn(plain, 'watcher').Timeout).toBeLessThan(60);
  });

  test('lets the worker queue to itself', () => {
    expect(functionIn(plain, 'worker').RecursiveLoop).toBe('Allow');
  });

  test('suits the queue to the worker, and caps the worker', () => {
    const { JobQueue, DeadLetterQueue } = plain.Resources;
    expect(JobQueue.Properties.VisibilityTimeout).toBeGreaterThanOrEqual(6 * functionIn(plain, 'worker').Timeout);
    expect(JobQueue.Properties.RedrivePolicy).toEqual({
      deadLetterTargetArn: { 'Fn::GetAtt': ['DeadLetterQueue', 'Arn'] },
      maxReceiveCount: MAX_DELIVERIES,
    });
    expect(DeadLetterQueue.Properties.MessageRetentionPeriod).toBeGreaterThan(
      JobQueue.Properties.MessageRetentionPeriod,
    );
    expect(ofType(plain, 'AWS::SQS::Queue').map((queue) => queue.SqsManagedSseEnabled)).toEqual([true, true]);
    expect([plain, full].flatMap((template) => ofType(template, 'AWS::Lambda::EventSourceMapping'))).toMatchObject(
      [5, 2].map((most) => ({
        FunctionResponseTypes: ['ReportBatchItemFailures'],
        ScalingConfig: { MaximumConcurrency: most },
      })),
    );
  });

  test('keeps the table, encrypted and recoverable, in the shape that the tests use', async () => {
    const { Table } = await sandbox.table.client.describeTable({ TableName: sandbox.table.name });
    const [{ IndexName, KeySchema, Projection }] = Table.GlobalSecondaryIndexes;
    expect(plain.Resources.Table).toMatchObject({
      DeletionPolicy: 'RetainExceptOnCreate',
      UpdateReplacePolicy: 'Retain',
      Properties: {
        KeySchema: Table.KeySchema,
        GlobalSecondaryIndexes: [{ IndexName, KeySchema, Projection }],
        SSESpecification: { SSEEnabled: false },
        TimeToLiveSpecification: { AttributeName: 'ttl', Enabled: true },
        PointInTimeRecoverySpecification: { PointInTimeRecoveryEnabled: true },
      },
    });
    expect(ofType(plain, 'AWS::SecretsManager::Secret')).toMatchObject([
      { GenerateSecretString: { PasswordLength: 64 } },
    ]);
  });

  test.each(FUNCTION_NAMES)('gives %s the grants that the tests check, its own log, and nothing else', (name) => {
    const logging = {
      Effect: 'Allow',
      Action: ['logs:CreateLogStream', 'logs:PutLogEvents'],
      Resource: [{ 'Fn::GetAtt': [logicalId(name, 'LogGroup'), 'Arn'] }],
    };
    const { Variables } = functionIn(plain, 'worker').Environment;
    expect(statementsOf(plain, name)).toEqual([...grantsOf(Variables)[name], logging]);
    const beyondVpc = statementsOf(full, name).filter(({ Action }) => !Action.every((each) => each.startsWith('ec2:')));
    expect(beyondVpc).toEqual([...grantsOf(OPTIONS)[name], logging]);
    expect(Object.values(plain.Resources).filter(({ Type }) => Type.startsWith('AWS::IAM::'))).toHaveLength(3);
  });

  test('keeps the Astra secret from the slack function', () => {
    const knownTo = (name) => JSON.stringify([functionIn(plain, name), statementsOf(plain, name)]);
    expect(knownTo('worker')).toContain('astra-chatops/prod/astra');
    expect(knownTo('slack')).not.toContain('astra-chatops/prod/astra');
  });

  test('puts the worker and the watcher in a VPC only when given one', () => {
    const vpc = { SubnetIds: ['subnet-0a1b2c3d', 'subnet-0e1f2a3b'], SecurityGroupIds: ['sg-0a1b2c3d'] };
    const joining = (template) =>
      FUNCTION_NAMES.map((name) => [
        functionIn(template, name).VpcConfig,
        statementsOf(template, name).some(
          ({ Effect, Action }) => Effect === 'Allow' && Action.includes('ec2:CreateNetworkInterface'),
        ),
      ]);
    const outside = [undefined, false];
    expect(joining(plain)).toEqual([outside, outside, outside]);
    expect(joining(full)).toEqual([outside, [vpc, true], [vpc, true]]);
  });

  test('has alarms for dead letters, errors, queue age and needs-attention, which can send email', () => {
    const alarms = ofType(plain, 'AWS::CloudWatch::Alarm');
    const watched = alarms
      .filter(({ Dimensions }) => Dimensions)
      .map(({ MetricName, Dimensions: [{ Value }] }) => `${MetricName} ${Value.Ref ?? Value['Fn::GetAtt'][0]}`);
    expect(watched).toEqual(
      expect.arrayContaining([
        'ApproximateNumberOfMessagesVisible DeadLetterQueue',
        'ApproximateAgeOfOldestMessage JobQueue',
        'NeedsAttention Table',
        ...FUNCTION_NAMES.map((name) => `Errors ${logicalId(name, 'LambdaFunction')}`),
      ]),
    );
    for (const { AlarmActions } of alarms) expect(AlarmActions).toEqual([{ Ref: 'AlarmTopic' }]);
    expect([plain, full].map((template) => ofType(template, 'AWS::SNS::Subscription'))).toEqual([
      [],
      [{ TopicArn: { Ref: 'AlarmTopic' }, Protocol: 'email', Endpoint: OPTIONS.ALARM_EMAIL }],
    ]);
  });
});

describe.skipIf(!node24)('the packaged zips on Node 24 (needs NODE_24, or npm to fetch it)', () => {
  function deploy({ schedules = false } = {}) {
    cloud.schedules = schedules;
    return cloud.provision(full, (key) => readFileSync(join(fullDir, basename(key))), node24);
  }
  const logged = () => sandbox.logs.map((line) => JSON.parse(line));

  test('answer a command, with one correlation id from the command to each Astra call', async () => {
    expect((await execute(node24, ['--version'])).out).toMatch(/^v24\./);
    await deploy({ schedules: true });
    for (const kept of [sandbox.logs, astra.server.calls]) kept.length = 0;
    expect(await ask(member, 'clusters')).toContain(astra.state.clusters[0].name);

    const lines = logged().filter(({ message }) => message);
    const [{ correlationId }] = lines;
    expect(new Set(lines.map((line) => `${line.function} ${line.correlationId}`))).toEqual(
      new Set([`slack ${correlationId}`, `worker ${correlationId}`]),
    );
    expect(new Set(astra.server.calls.map(({ headers }) => headers['x-correlation-id']))).toEqual(
      new Set([correlationId]),
    );
    expect(await ask(admin, 'doctor')).toMatch(/🟢 Watcher It last ran/);
  });

  test('trip the alarm when the slack function cannot queue or throws, though Slack gets no 5xx', async () => {
    const { SlackFailuresFilter: filter, SlackFailuresAlarm: alarm } = full.Resources;
    const { LogGroupName, FilterPattern, MetricTransformations } = filter.Properties;
    const { Namespace: MetricNamespace, MetricName, Threshold } = alarm.Properties;
    expect([LogGroupName, MetricTransformations, Threshold]).toEqual([
      { Ref: 'SlackLogGroup' },
      [{ MetricNamespace, MetricName, MetricValue: '1' }],
      1,
    ]);
    const [, field, value] = /^\{ \$\.(\w+) = "(\w+)" \}$/.exec(FilterPattern);
    const counted = () => logged().filter((line) => line.function === 'slack' && line[field] === value).length;
    const post = (body, secret = slack.signingSecret) => {
      const timestamp = String(Math.floor(Date.now() / 1000));
      const signature = createHmac('sha256', secret).update(`v0:${timestamp}:${body}`).digest('hex');
      const headers = { 'x-slack-request-timestamp': timestamp, 'x-slack-signature': `v0=${signature}` };
      return sandbox.functions.slack.invoke(httpEvent({ headers, body }));
    };
    const incomplete = `command=%2Fastra&team_id=${TEAM_ID}`;

    await deploy();
    await post(incomplete, 'not the signing secret');
    await ask(member, 'clusters');
    expect(counted()).toBe(0);
    expect((await post(incomplete)).statusCode).toBe(400);
    await expect.poll(counted).toBe(1);
    aws.server.faults.add({ on: 'sqs:SendMessage', status: 400 });
    expect(await ask(member, 'clusters')).toContain('queue did not confirm');
    await expect.poll(counted).toBe(2);
  });

  test("count what the alarms watch, under the alarms' names", async () => {
    await deploy();
    astra.server.faults.add({ on: /^(POST core\/v1\/roleBindings|DELETE )/, status: 400 });
    const person = { email: 'new@example.com', firstName: 'Sample', lastName: 'New', role: 'viewer' };
    await change(member, 'user create', person, admin);
    expect(await states()).toEqual(['needs-attention']);

    aws.server.faults.add({ on: 'dynamodb:UpdateItem', status: 400 });
    await ask(member, 'clusters');
    expect(await sandbox.queue.deadLetters()).toHaveLength(1);
    expect(lastDm(member)).toContain('has stopped trying');

    const counted = logged().flatMap((line) =>
      (line._aws?.CloudWatchMetrics ?? []).map(({ Namespace, Metrics: [{ Name }], Dimensions: [names] }) => ({
        Namespace,
        MetricName: Name,
        Dimensions: names.map((each) => ({ Name: each, Value: line[each] })),
      })),
    );
    for (const name of ['NeedsAttentionAlarm', 'FailedJobsAlarm']) {
      const { Namespace, MetricName, Dimensions } = full.Resources[name].Properties;
      expect(counted).toContainEqual({
        Namespace,
        MetricName,
        Dimensions: resolve(Dimensions, { Table: sandbox.table.name }),
      });
    }
  });
});
