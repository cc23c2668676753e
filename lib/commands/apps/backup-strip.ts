import { type AppCopy, isDoubtful, isSound, isUnderWay } from '../../astra/copies.ts';
import { DAY, MINUTE, type Zone } from '../../time.ts';

const DAYS = 14;

/** A day shows the best of its backups. */
const SQUARES: [square: string, meaning: string, test: (backup: AppCopy) => boolean][] = [
  ['🟩', 'good', isSound],
  ['🟨', 'doubtful', isDoubtful],
  ['🟦', 'running', isUnderWay],
  ['🟥', 'failed', ({ state }) => state !== 'deleting'],
];
const NONE = '⬜';

/** A square for each of the reader's last fourteen days, today last, and what the squares in it mean. */
export function backupStrip(backups: readonly AppCopy[], zone: Zone): { strip: string; legend: string } {
  const dayOf = (time: number): number => Math.floor((time + zone.minutes * MINUTE) / DAY);
  const days = Array.from({ length: DAYS }, (_, index) => {
    const taken = backups.filter(({ at }) => dayOf(at) === dayOf(Date.now()) - (DAYS - 1 - index));
    return SQUARES.find(([, , test]) => taken.some(test))?.[0] ?? NONE;
  });
  const legend = [...SQUARES, [NONE, 'none kept']].filter(([square]) => days.includes(square));
  return { strip: days.join(''), legend: legend.map(([square, meaning]) => `${square} ${meaning}`).join('  ') };
}
