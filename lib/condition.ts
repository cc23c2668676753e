/** How something is doing, worst first. */
const CONDITIONS = ['bad', 'warn', 'busy', 'idle', 'good'] as const;
export type Condition = (typeof CONDITIONS)[number];

export function worstFirst(a: Condition, b: Condition): number {
  return CONDITIONS.indexOf(a) - CONDITIONS.indexOf(b);
}
