// Nothing a test starts may reach a real AWS account or Slack workspace, even by omission.
import { localAwsEnvironment, QUIET_SDK } from '../../sandbox/aws/environment.ts';

const closedPort = 'http://127.0.0.1:9';
delete process.env.AWS_PROFILE;
Object.assign(process.env, QUIET_SDK, localAwsEnvironment(closedPort, 'tests'), {
  SLACK_API_URL: `${closedPort}/api/`,
});
