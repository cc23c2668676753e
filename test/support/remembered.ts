/** For a pure function of one text, which the checks after every test would otherwise work out again and again. */
export function remembered<T>(work: (text: string) => T): (text: string) => T {
  const known = new Map<string, T>();
  return (text) => known.get(text) ?? known.set(text, work(text)).get(text);
}
