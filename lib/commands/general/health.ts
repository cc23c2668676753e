import type { AstraReader } from '../../astra/client.ts';
import { listClusters, type Note } from '../../astra/clusters.ts';
import { backendCondition, bucketCondition, ldapStatus } from '../../astra/condition.ts';
import { AstraError } from '../../astra/errors.ts';
import { readLdap } from '../../astra/ldap.ts';
import { worstFirst } from '../../condition.ts';
import type { Services } from '../../services.ts';
import type { Line } from '../../slack/blocks.ts';
import { bar, MARKS, type Report } from '../../slack/report.ts';
import { verbatim } from '../../slash-command.ts';
import { HOUR, SECOND } from '../../time.ts';
import { clip, count, figure } from '../../words.ts';
import { defineQuery } from '../query.ts';
import { type Assessment, assess, summaryOf } from './assess-apps.ts';
import { coverageFinding } from './coverage-finding.ts';
import {
  backendFinding,
  bucketFinding,
  certificateFinding,
  clusterFinding,
  type Finding,
  ldapFinding,
} from './findings.ts';

const ON_SCREEN = 10;
const IN_BRIEF = 3;
/** The watcher's readings serve, and only a few that it lacks are made here. */
const EFFORT = { apps: 12, forMs: 3 * SECOND, reusedMs: 2 * HOUR };

export const health = defineQuery({
  name: 'health',
  summary: 'What is wrong in Astra, worst first, and what to do',
  role: 'viewer',
  answer: ({ astra, services, note }) => healthReport(astra, services, note, ON_SCREEN),
});

type HealthReport = Report & { findings: Finding[] };

/** `onApps` gets what was found out about the apps, so that they need not be read twice. */
export async function healthReport(
  astra: AstraReader,
  services: Services,
  note: Note,
  most: number,
  onApps?: (assessment: Assessment) => void,
): Promise<HealthReport> {
  const failures: unknown[] = [];
  let isPartial = false;
  const noteGap: Note = (text) => {
    isPartial = true;
    note(text);
  };
  const part = <T>(what: string, read: Promise<T>): Promise<T | undefined> =>
    read.catch((error) => {
      if (!(error instanceof AstraError)) throw error;
      failures.push(error);
      noteGap(`${what} could not be checked. ${error.message}`);
      return undefined;
    });
  const parts = await Promise.all([
    part('Clusters', listClusters(astra, noteGap)),
    part('Buckets', astra.list('buckets')),
    part('Backends', astra.list('storageBackends')),
    part('Certificates', astra.list('certificates')),
    part('LDAP', readLdap(astra)),
    part('Apps', assess(astra, services, noteGap, EFFORT)),
  ]);
  if (failures.length === parts.length) throw failures[0];
  const [clusters = [], buckets = [], backends = [], certificates = [], ldap, assessment] = parts;
  const covers = assessment?.covers ?? [];
  if (assessment) onApps?.(assessment);

  const findings = [
    ...clusters.map(clusterFinding),
    coverageFinding(covers),
    ...buckets.map(bucketFinding),
    ...backends.map(backendFinding),
    ...certificates.map(certificateFinding),
    ldap && ldapFinding(ldap),
  ]
    .flatMap((finding) => finding ?? [])
    .map((finding) => ({ ...finding, problem: verbatim(finding.problem) }))
    .sort((a, b) => worstFirst(a.condition, b.condition));

  const managed = clusters.filter(({ managedState }) => managedState === 'managed');
  const bars = [
    ...share(clusters, 'clusters running', ({ state }) => state === 'running'),
    ...share(clusters, 'clusters managed', (cluster) => managed.includes(cluster)),
    ...share(managed, 'managed clusters fully protected', ({ protectionState }) => protectionState === 'full'),
    ...share(buckets, 'buckets available', (bucket) => bucketCondition(bucket) === 'good'),
    ...share(backends, 'backends healthy', (backend) => backendCondition(backend) === 'good'),
    ...(covers.length > 0 ? [summaryOf(covers)] : []),
    ...(ldap ? [`LDAP is ${ldapStatus(ldap).word}.`] : []),
  ];
  const more =
    findings.length > most ? [`And ${figure(findings.length - most)} more. \`/astra health --csv\` has them all.`] : [];
  const allWell = isPartial
    ? `${MARKS.warn} Astra could be checked only in part`
    : `${MARKS.good} All is well in Astra`;
  return {
    title: findings[0]
      ? `${MARKS[findings[0].condition]} Astra has ${count(findings.length, 'thing')} to look at`
      : allWell,
    sections: [{ lines: bars }, { lines: [...findings.slice(0, most).flatMap(linesOf), ...more] }].filter(
      ({ lines }) => lines.length > 0,
    ),
    findings,
    data: findings.map((finding) => ({ ...finding, name: verbatim(finding.name) })),
    links: [
      { label: 'Coverage', command: 'coverage' },
      { label: 'Clusters', command: 'clusters' },
      { label: 'Buckets', command: 'buckets' },
      { label: 'Backends', command: 'backends' },
    ],
  };
}

/** The worst findings without their advice, for someone whose role could not follow it. */
export function inBrief({ title, findings }: HealthReport): Report {
  const lines = findings.slice(0, IN_BRIEF).flatMap((finding) => linesOf(finding).slice(0, 1));
  return { title, sections: [{ lines: [...lines, '`/astra health` has the details.'] }] };
}

function share<T>(items: T[], what: string, test: (item: T) => boolean): Line[] {
  const passing = items.filter(test).length;
  return items.length > 0
    ? [`${bar(passing, items.length)}  ${figure(passing)} of ${figure(items.length)} ${what}`]
    : [];
}

function linesOf({ condition, kind, name, problem, advice }: Finding): Line[] {
  return [
    [`${MARKS[condition]} `, { bold: `${kind} ${clip(name, 70)}` }, ` ${clip(problem.replace(/\s+/g, ' '), 200)}`],
    `      ↳ ${clip(advice, 200)}`,
  ];
}
