import { distance } from 'fastest-levenshtein';

/** Thousands separators without `Intl`, whose first use costs a cold start tens of milliseconds. */
export function figure(amount: number): string {
  return String(amount).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function plural(noun: string): string {
  return noun.endsWith('s') ? `${noun}es` : noun.replace(/([^aeiou])y$/, '$1ie').concat('s');
}

export function count(amount: number, noun: string): string {
  return `${figure(amount)} ${amount === 1 ? noun : plural(noun)}`;
}

export function withArticle(noun: string): string {
  return `${/^[aeio]/i.test(noun) ? 'an' : 'a'} ${noun}`;
}

/** `a, b, c and 4 more`. */
export function firstFew(names: readonly string[], most = 5): string {
  const shown = names.slice(0, most);
  const last = names.length > most ? `${figure(names.length - most)} more` : shown.pop();
  return shown.length > 0 ? `${shown.join(', ')} and ${last}` : (last ?? '');
}

/** `managedState` → `Managed state`, `userBaseDN` → `User base DN`. */
export function humanize(key: string): string {
  const spaced = key
    .replace(/(?<=[a-z])[A-Z]+/g, (capitals) => ` ${capitals.length > 1 ? capitals : capitals.toLowerCase()}`)
    .replace(/^(id|dn|cn|pvc)\b/, (initials) => initials.toUpperCase());
  return spaced.charAt(0).toUpperCase() + spaced.slice(1);
}

const SPELLINGS = new Map([
  ...['AKS', 'AWS', 'Azure', 'EKS', 'GCP', 'GKE', 'Kubernetes', 'LDAP', 'ONTAP', 'OpenShift', 'RKE', 'S3', 'Tanzu'].map(
    (name): [string, string] => [name.toLowerCase(), name],
  ),
  ['cloud-central', 'Cloud Central'],
  ['generic-s3', 'Generic S3'],
  ['ontap-s3', 'ONTAP S3'],
  ['storagegrid-s3', 'StorageGRID S3'],
  ['apikey', 'API key'],
  ['needs-attention', 'needs attention'],
  ['rolled-back', 'rolled back'],
]);

/** One of an API's fixed values as people write it: `atRisk` → `at risk`, `rootCA` → `root CA`, `ldap` → `LDAP`. */
export function valueInWords(value: string): string {
  const isCamelCase = /^[a-z]+[A-Z][A-Za-z]*$/.test(value);
  return SPELLINGS.get(value) ?? (isCamelCase ? value.charAt(0) + humanize(value).slice(1) : value);
}

export function clip(text: string, most: number): string {
  return text.length <= most ? text : `${text.slice(0, most - 1).replace(/[\ud800-\udbff]$/, '')}…`;
}

/** Lower case, except where that would turn a look-alike such as the Kelvin sign into an ASCII letter. */
export function fold(text: string): string {
  return text.replace(/[^\u0130\u212a]+/g, (run) => run.toLowerCase());
}

export function sameText(a: string, b: string): boolean {
  return fold(a) === fold(b);
}

let collator: Intl.Collator | undefined;

/** Alphabetical order, with numbers by their value. The collator is made on first use, which spares a cold start. */
export function compareText(a: string, b: string): number {
  collator ??= new Intl.Collator('en', { numeric: true });
  return collator.compare(a, b);
}

/** The candidate that `typed` is most likely a slip for. */
export function nearest(typed: string, candidates: readonly string[]): string | undefined {
  const text = fold(typed).slice(0, 100);
  const allowed = Math.max(2, Math.floor(text.length / 3));
  const [best] = candidates
    .map((candidate) => ({ candidate, edits: distance(text, fold(candidate)) }))
    .filter(({ edits }) => edits <= allowed && edits < text.length)
    .sort((a, b) => a.edits - b.edits);
  return best?.candidate ?? candidates.find((candidate) => text.length > 2 && fold(candidate).includes(text));
}
