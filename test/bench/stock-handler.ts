// The baseline for the cold start: Bolt, zod and the AWS SDK as their own documentation uses them.
import { GetSecretValueCommand, SecretsManagerClient } from '@aws-sdk/client-secrets-manager';
import { SendMessageCommand, SQSClient } from '@aws-sdk/client-sqs';
import { App, AwsLambdaReceiver } from '@slack/bolt';
import { z } from 'zod';

const Secret = z.object({ botToken: z.string(), signingSecret: z.string() });
const secrets = new SecretsManagerClient({});
const sqs = new SQSClient({ useQueueUrlAsEndpoint: false });

async function start() {
  const { SecretString } = await secrets.send(new GetSecretValueCommand({ SecretId: process.env.SLACK_SECRET_ID }));
  const { botToken, signingSecret } = Secret.parse(JSON.parse(SecretString));
  const receiver = new AwsLambdaReceiver({ signingSecret });
  // The ids spare it a call to auth.test, which would flatter the comparison.
  const app = new App({ token: botToken, botId: 'B0', botUserId: 'U0', receiver, tokenVerificationEnabled: false });
  app.command('/astra', async ({ command, ack }) => {
    await sqs.send(new SendMessageCommand({ QueueUrl: process.env.QUEUE_URL, MessageBody: JSON.stringify(command) }));
    await ack();
  });
  return receiver.start();
}

let started: ReturnType<typeof start>;

export async function handler(event, context, callback) {
  started ??= start();
  return (await started)(event, context, callback);
}
