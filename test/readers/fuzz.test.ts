import { X509Certificate } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { COLUMNS } from '../../lib/commands/users/import-columns.ts';
import { readCertificates } from '../../lib/readers/certificate.ts';
import { readKubeconfig } from '../../lib/readers/kubeconfig.ts';
import { readTable } from '../../lib/readers/table.ts';
import { Refusal } from '../../lib/refusal.ts';
import { makeCertificate } from '../../sandbox/astra/index.ts';
import { aliasBomb, base64, kubeconfig, kubeYaml, OTHER_TOKEN, TOKEN, utf16 } from '../support/files.ts';
import { fc, hostileText } from '../support/properties.ts';

const ca = makeCertificate({ cn: 'Sample CA', days: 9000, ca: true });
const CSV =
  'email,first name,last name,role,DN\na@example.com,Zoë,"B, Jr",viewer,\nb@example.com,A,B,admin,"CN=b,DC=example"\n';
const SYNTAX = [
  '\n',
  '\n  ',
  '- ',
  ': ',
  '[',
  ']',
  '{',
  '}',
  '"',
  ',',
  ';',
  '&a ',
  '*a',
  '<<: ',
  '!!binary ',
  '!!set ',
  '? ',
  '---\n',
  '|\n',
  '#',
  '\0',
  '__proto__: ',
  'toString: ',
  '-----BEGIN CERTIFICATE-----',
];

/** Valid files with a few cuts, insertions and changed bytes, and bytes at random. */
function damaged(samples) {
  const insertion = fc
    .oneof(fc.constantFrom(...SYNTAX), hostileText, fc.uint8Array({ maxLength: 3 }))
    .map((each) => Buffer.from(each));
  const edits = fc.array(fc.tuple(fc.nat(), fc.constantFrom(0, 0, 1, 2, 40), insertion), { maxLength: 4 });
  const edited = fc.tuple(fc.constantFrom(...samples), edits).map(([sample, changes]) =>
    changes.reduce((bytes, [place, cut, inserted]) => {
      const at = place % (bytes.length + 1);
      return Buffer.concat([bytes.subarray(0, at), inserted, bytes.subarray(at + cut)]);
    }, Buffer.from(sample)),
  );
  return fc.oneof(
    { weight: 9, arbitrary: edited },
    { weight: 1, arbitrary: fc.uint8Array({ maxLength: 200 }).map((bytes) => Buffer.from(bytes)) },
  );
}

const READERS = {
  kubeconfig: {
    samples: [kubeYaml(), JSON.stringify(kubeconfig()), base64(kubeYaml()), utf16(kubeYaml())],
    read: readKubeconfig,
    holds: ({ json }) => expect(JSON.parse(json)).toMatchObject({ clusters: [{}], contexts: [{}], users: [{}] }),
  },
  certificate: {
    samples: [ca.cert, new X509Certificate(ca.cert).raw, base64(ca.cert), ca.cert + ca.key],
    read: readCertificates,
    holds: ({ usable: found }) =>
      expect(found.map(({ pem }) => new X509Certificate(pem).fingerprint256)).toEqual(
        found.map(({ fingerprint }) => fingerprint),
      ),
  },
  CSV: {
    samples: [CSV, CSV.replaceAll(',', ';'), utf16(CSV), Buffer.from(CSV, 'latin1')],
    read: (bytes) => readTable(bytes, COLUMNS, 500),
    holds: ({ rows }) =>
      expect(rows.map(({ line }) => line)).toEqual([...new Set(rows.map(({ line }) => line))].sort((a, b) => a - b)),
  },
};

function outcomeOf({ read, holds }, bytes) {
  let result: unknown;
  try {
    result = read(bytes);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    expect(error.message.length).toBeLessThan(1500);
    return error.message;
  }
  holds(result);
  return 'read';
}

describe.each(Object.entries(READERS))('the %s reader', (_, reader) => {
  test('gives a result or a refusal for any input', () => {
    const outcomes = new Set();
    fc.assert(
      fc.property(damaged(reader.samples), (bytes) => void outcomes.add(outcomeOf(reader, bytes))),
      { numRuns: Number(process.env.FUZZ_RUNS ?? 2000) },
    );
    expect(outcomes).toContain('read');
    expect(outcomes.size).toBeGreaterThan(4);
  });

  test.each([' ', '\n', '"', ',', '-', '(', 'A', '0\x82', '[', '- ', 'a: ]\n', '&a a: *a\n', 'BEGIN CERTIFICATE'])(
    'ends on 1 MiB of %j',
    (unit) => {
      for (const start of ['', 'email,role\n']) {
        expect(outcomeOf(reader, Buffer.from(start.padEnd(2 ** 20, unit), 'latin1'))).toEqual(expect.any(String));
      }
    },
  );
});

describe('a kubeconfig', () => {
  const refusal = (text) => outcomeOf(READERS.kubeconfig, Buffer.from(text));

  test.each([aliasBomb(), aliasBomb(true)])('that is an alias bomb is refused (%#)', (text) =>
    expect(refusal(text)).toContain('aliases expand'),
  );

  test.each(['['.repeat(10_000), '- '.repeat(10_000), '{a: '.repeat(10_000), 'a: &a [*a]'])(
    'that is nested without end is refused (%#)',
    (text) => {
      expect(refusal(text)).toContain('nested more than');
    },
  );

  test('with 300 contexts is read', () => {
    const many = (kind, make) =>
      Array.from({ length: 300 }, (_, index) => ({ name: `n${index}`, [kind]: make(`n${index}`) }));
    const file = {
      clusters: many('cluster', () => ({
        server: 'https://k8s.example.com',
        'certificate-authority-data': 'A'.repeat(1500),
      })),
      contexts: many('context', (name) => ({ cluster: name, user: name, namespace: 'default' })),
      users: many('user', () => ({ token: 'B'.repeat(900) })),
    };
    expect(readKubeconfig(Buffer.from(kubeYaml(file)), 'n299')).toMatchObject({ cluster: 'n299', otherContexts: 299 });
  });

  test('keeps a token that looks like a number as it was written', () => {
    const { json } = readKubeconfig(Buffer.from(`\`\`\`yaml\n${kubeYaml().replace(TOKEN, '012e4')}\`\`\``));
    expect(JSON.parse(json).users[0].user.token).toBe('012e4');
  });

  test('is never quoted in a refusal, however it is damaged', () => {
    fc.assert(
      fc.property(damaged([kubeYaml()]), (bytes) => {
        const outcome = outcomeOf(READERS.kubeconfig, bytes);
        for (const token of [TOKEN, OTHER_TOKEN]) expect(outcome).not.toContain(token);
      }),
      { numRuns: Number(process.env.FUZZ_RUNS ?? 2000) },
    );
  });
});
