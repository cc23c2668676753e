import { roughly } from '../../amounts.ts';
import type { App } from '../../astra/app-resources.ts';
import { listApps } from '../../astra/apps.ts';
import type { AstraReader } from '../../astra/client.ts';
import { type Note, orNote } from '../../astra/clusters.ts';
import { AstraError } from '../../astra/errors.ts';
import { listMirrors } from '../../astra/mirrors.ts';
import type { Services } from '../../services.ts';
import { bar } from '../../slack/report.ts';
import { HOUR, MINUTE } from '../../time.ts';
import { APPS, Readings, readEach } from '../../watch/apps/readings.ts';
import { count, figure } from '../../words.ts';
import { byGravity, type Cover, coverOf } from './gaps.ts';

/** The watcher comes round to each of 1,000 apps in half this time. An older reading counts as none. */
const TRUSTED_MS = 3 * HOUR;

/** Reads at most this many apps for this long, and none whose stored reading is younger than `reusedMs`. */
export type Effort = { apps: number; forMs: number; reusedMs: number };

export type Assessment = { apps: App[]; covers: Cover[] };

/**
 * The apps that `astra` shows, worst first. Those whose stored reading is oldest are read afresh. A standby has no
 * cover of its own.
 */
export async function assess(astra: AstraReader, services: Services, note: Note, effort: Effort): Promise<Assessment> {
  let lacksMirrors = false;
  const [apps, mirrors, stored] = await Promise.all([
    listApps(astra),
    orNote(listMirrors(astra), 'Replication', (text) => {
      lacksMirrors = true;
      note(text);
    }),
    services.table.get(Readings, APPS),
  ]);
  const known = stored?.apps ?? {};
  const sources = apps.filter(({ replicationSourceAppID }) => !replicationSourceAppID);
  const ageOf = (id: string): number => Date.now() - (known[id]?.protection?.readAt ?? 0);
  const oldest = sources
    .map(({ id }) => ({ id, age: known[id]?.wanted ? Math.max(ageOf(id), TRUSTED_MS) : ageOf(id) }))
    .filter(({ age }) => age >= effort.reusedMs)
    .sort((a, b) => b.age - a.age)
    .map(({ id }) => id);
  const fresh = await readEach(services.astra, oldest.slice(0, effort.apps), known, Date.now() + effort.forMs);
  const failures = [...fresh.values()].filter((result) => result instanceof AstraError);
  if (failures[0]) note(`${count(failures.length, 'app')} could not be read just now. ${failures[0].message}`);

  const mirrorOf = new Map(mirrors.map((mirror) => [mirror.sourceAppID, mirror]));
  const covers = sources.map((app) => {
    const result = fresh.get(app.id);
    const kept = ageOf(app.id) < TRUSTED_MS ? known[app.id]?.protection : undefined;
    const protection = result && !(result instanceof AstraError) ? result : kept;
    return coverOf(app, protection, mirrorOf.get(app.id), lacksMirrors);
  });
  const unread = covers.filter(({ protection }) => !protection).length;
  if (unread > failures.length)
    note(`${count(unread, 'app')} could not be checked yet. The watcher reads up to 200 a minute, so ask again soon.`);
  return { apps, covers: covers.sort(byGravity) };
}

/** How many apps have no gap, and how old the oldest reading is. */
export function summaryOf(covers: Cover[]): string {
  const covered = covers.filter(({ gaps }) => gaps.length === 0).length;
  const age = Math.max(0, ...covers.map(({ protection }) => (protection ? Date.now() - protection.readAt : 0)));
  const freshness = age >= 2 * MINUTE ? `, checked within the last ${roughly(age)}` : '';
  return `${bar(covered, covers.length)}  ${figure(covered)} of ${count(covers.length, 'app')} covered${freshness}`;
}
