import { worstFirst } from '../../condition.ts';
import { diagnose, verdictOf } from '../../doctor/diagnose.ts';
import type { Finding } from '../../doctor/finding.ts';
import { explainUnverified } from '../../doctor/unverified.ts';
import type { Line } from '../../slack/blocks.ts';
import { MARKS } from '../../slack/report.ts';
import { clip } from '../../words.ts';
import { changesIn, defineQuery } from '../query.ts';

export const doctor = defineQuery({
  name: 'doctor',
  summary: 'Whether this app is set up correctly, and how to fix what is not',
  role: 'admin',
  unconstrained: true,
  unverified: (failure) => explainUnverified(failure),
  async answer({ services, catalogue }) {
    const findings = (await diagnose(services, changesIn(catalogue))).sort((a, b) =>
      worstFirst(a.condition, b.condition),
    );
    return {
      title: `${MARKS[findings[0]?.condition ?? 'good']} ${verdictOf(findings)}`,
      sections: [{ lines: findings.flatMap(linesOf) }],
      data: findings.map(({ check, condition, found, fix = '' }) => ({ check, condition, found, fix })),
    };
  },
});

function linesOf({ check, condition, found, fix }: Finding): Line[] {
  const line: Line = [`${MARKS[condition]} `, { bold: check }, ` ${clip(found, 500)}`];
  return fix ? [line, `      ↳ ${fix}`] : [line];
}
