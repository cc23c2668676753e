import { contentOf } from '../../sandbox/aws/table.ts';

/** The secrets that appear, plain, escaped or as base64, in anything that was logged, queued, stored or posted. */
export function keptInClear({ aws, slack, logs }, secrets) {
  const sent = aws.server.calls.filter(({ name }) => /^(sqs|dynamodb):/.test(name)).map(({ body }) => body.toString());
  const unzipped = sent.flatMap((body) => (body.includes('"gzip"') ? contentOf(JSON.parse(body).Item) : []));
  const posted = slack.messages.map(
    ({ files = [], ...rest }) => JSON.stringify(rest) + files.map((file) => file.content),
  );
  const kept = [...logs, ...sent, ...unzipped, ...posted].join('\n');
  const escaped = (text) => JSON.stringify(text).slice(1, -1);
  return secrets.filter((secret) =>
    [secret, escaped(secret), escaped(escaped(secret)), Buffer.from(secret).toString('base64')].some((form) =>
      kept.includes(form),
    ),
  );
}
