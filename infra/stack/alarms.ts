import { FUNCTION_NAMES, VISIBILITY_SECONDS } from '../../functions/limits.ts';
import { METRICS_NAMESPACE, type Metric } from '../../lib/metrics.ts';
import type { Deployment } from './settings.ts';
import { tableInUse } from './storage.ts';
import { attribute, logicalId, type Resource, type Resources, ref, type Value } from './template.ts';

type Measure = { Namespace: string; MetricName: string; Dimensions?: { Name: string; Value: Value }[] };

const PERIOD_SECONDS = 300;
/** A job whose worker was killed stays hidden for one visibility timeout, and that alone is no cause for alarm. */
const OLDEST_JOB_SECONDS = 2 * VISIBILITY_SECONDS;
/** A job that fails once and then works is routine. */
const FAILED_JOBS = 5;

const measure = (Namespace: string, MetricName: string, Name: string, Value: Value): Measure => ({
  Namespace,
  MetricName,
  Dimensions: [{ Name, Value }],
});
const ofQueue = (metric: string, queue: string): Measure =>
  measure('AWS/SQS', metric, 'QueueName', attribute(queue, 'QueueName'));

export function alarmsOf({ name: stack, options }: Deployment): Resources {
  const ofApp = (metric: Metric): Measure =>
    measure(METRICS_NAMESPACE, metric, 'service', tableInUse(options.RESTORED_TABLE).name);
  // A filter's metric can have no fixed dimension, so its name tells the stages apart.
  const slackFailures = { Namespace: METRICS_NAMESPACE, MetricName: `${stack}-SlackFailures` };
  const errors = FUNCTION_NAMES.map((name) => [
    logicalId(name, 'ErrorsAlarm'),
    alarm(
      `The ${name} function threw or timed out. Read its log.`,
      measure('AWS/Lambda', 'Errors', 'FunctionName', ref(logicalId(name, 'LambdaFunction'))),
    ),
  ]);
  return {
    // CloudWatch cannot publish to a topic under the AWS-managed key, and an alarm holds nothing secret.
    AlarmTopic: { Type: 'AWS::SNS::Topic', Properties: { DisplayName: 'Astra ChatOps' } },
    ...(options.ALARM_EMAIL && {
      AlarmSubscription: {
        Type: 'AWS::SNS::Subscription',
        Properties: { TopicArn: ref('AlarmTopic'), Protocol: 'email', Endpoint: options.ALARM_EMAIL },
      },
    }),
    ...Object.fromEntries(errors),
    // The slack function answers Slack whatever fails, so neither Lambda nor the API counts these.
    SlackFailuresFilter: {
      Type: 'AWS::Logs::MetricFilter',
      Properties: {
        LogGroupName: ref(logicalId('slack', 'LogGroup')),
        FilterPattern: '{ $.level = "ERROR" }',
        MetricTransformations: [
          { MetricNamespace: slackFailures.Namespace, MetricName: slackFailures.MetricName, MetricValue: '1' },
        ],
      },
    },
    SlackFailuresAlarm: alarm(
      'The slack function could not queue or handle a request. Search its log for "ERROR".',
      slackFailures,
    ),
    ApiErrorsAlarm: alarm(
      "Slack's requests got a 5xx answer. Run astra-chatops doctor, and read the slack function's log.",
      measure('AWS/ApiGateway', '5xx', 'ApiId', ref('HttpApi')),
    ),
    FailedJobsAlarm: alarm('Jobs keep failing. Search the worker\'s log for "Job not done".', ofApp('JobsFailed'), {
      Threshold: FAILED_JOBS,
    }),
    DeadLettersAlarm: alarm(
      'A job failed every time. Fix the cause, then redrive or purge the dead-letter queue.',
      ofQueue('ApproximateNumberOfMessagesVisible', 'DeadLetterQueue'),
      { Statistic: 'Maximum' },
    ),
    QueueAgeAlarm: alarm(
      "Jobs are waiting too long. Check the worker's SQS trigger and its log.",
      ofQueue('ApproximateAgeOfOldestMessage', 'JobQueue'),
      { Statistic: 'Maximum', Threshold: OLDEST_JOB_SECONDS },
    ),
    NeedsAttentionAlarm: alarm(
      'A change could be neither finished nor undone. Its card in the approvals channel says what is left to do.',
      ofApp('NeedsAttention'),
    ),
    WatcherSilentAlarm: alarm(
      'The watcher is not running. Check its EventBridge rule.',
      measure('AWS/Lambda', 'Invocations', 'FunctionName', ref(logicalId('watcher', 'LambdaFunction'))),
      { ComparisonOperator: 'LessThanThreshold', TreatMissingData: 'breaching', EvaluationPeriods: 2 },
    ),
  };
}

function alarm(description: string, watched: Measure, differences: object = {}): Resource {
  return {
    Type: 'AWS::CloudWatch::Alarm',
    Properties: {
      AlarmDescription: description,
      ...watched,
      Statistic: 'Sum',
      Period: PERIOD_SECONDS,
      EvaluationPeriods: 1,
      Threshold: 1,
      ComparisonOperator: 'GreaterThanOrEqualToThreshold',
      TreatMissingData: 'notBreaching',
      AlarmActions: [ref('AlarmTopic')],
      ...differences,
    },
  };
}
