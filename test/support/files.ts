import { stringify } from 'yaml';

export const utf16 = (text, order = 'le') => {
  const bytes = Buffer.from(`\ufeff${text}`, 'utf16le');
  return order === 'le' ? bytes : bytes.swap16();
};
export const crlf = (text) => text.replaceAll('\n', '\r\n');
export const base64 = (text) => Buffer.from(text).toString('base64');

export const TOKEN = 'sample-token-for-the-chosen-context';
export const OTHER_TOKEN = 'sample-token-for-another-context';

/** Two contexts, of which `work` is the current one. */
export function kubeconfig({
  name = 'sample-k8s',
  server = 'https://k8s.example.com:6443',
  user = { token: TOKEN },
  cluster = {},
  ...rest
} = {}) {
  return {
    apiVersion: 'v1',
    kind: 'Config',
    clusters: [
      { name: 'other-k8s', cluster: { server: 'https://other.example.com' } },
      { name, cluster: { server, 'certificate-authority-data': base64('a sample CA'), ...cluster } },
    ],
    contexts: [
      { name: 'other', context: { cluster: 'other-k8s', user: 'other-user' } },
      { name: 'work', context: { cluster: name, user: 'work-user' } },
    ],
    users: [
      { name: 'other-user', user: { token: OTHER_TOKEN } },
      { name: 'work-user', user },
    ],
    'current-context': 'work',
    ...rest,
  };
}

export const kubeYaml = (options?) => stringify(kubeconfig(options));

export const aliasBomb = (merge = false) =>
  Array.from({ length: 12 }, (_, level) => {
    const earlier = Array(9)
      .fill(level === 0 ? '{x: 1}' : `*a${level - 1}`)
      .join(', ');
    return merge ? `k${level}: &a${level} {<<: [${earlier}]}` : `k${level}: &a${level} [${earlier}]`;
  }).join('\n');
