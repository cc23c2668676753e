export const REGION = 'us-east-1';

/** Variables that tie an AWS client to a local endpoint. The key id names the caller, so its calls can be told apart. */
export function localAwsEnvironment(endpoint: string, caller: string): Record<string, string> {
  return {
    AWS_ENDPOINT_URL: endpoint,
    AWS_REGION: REGION,
    AWS_ACCESS_KEY_ID: caller,
    AWS_SECRET_ACCESS_KEY: 'sandbox',
    AWS_SESSION_TOKEN: 'sandbox',
    AWS_EC2_METADATA_DISABLED: 'true',
  };
}
