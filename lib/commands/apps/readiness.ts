import type { App } from '../../astra/app-resources.ts';
import { isBusy } from '../../astra/apps.ts';
import type { AstraReader } from '../../astra/client.ts';
import { isStatus } from '../../astra/errors.ts';
import { licensedUntil } from '../../astra/licenses.ts';
import { ignoring, Refusal } from '../../refusal.ts';
import { formatDay } from '../../time.ts';

/** What Astra's documentation says to check first, as far as Astra's data shows it. */

/** An Astra may have no licences, or keep them from this token. Then it decides for itself. */
export async function requireLicence(astra: AstraReader): Promise<void> {
  const licenses = await astra
    .list('licenses')
    .catch(ignoring((error) => isStatus(error, 403) || isStatus(error, 404)));
  const until = licensedUntil(licenses ?? []);
  if (until !== undefined && until <= Date.now())
    throw new Refusal(
      `Astra's license ended on ${formatDay(until)}, and without one it protects and restores nothing. Ask an admin to renew it.`,
    );
}

export function requireReady({ name, state }: App, doing: string): void {
  if (state !== 'ready')
    throw new Refusal(`${name} is ${state || 'in an unknown state'}, and only a ready app can be ${doing}.`);
}

export function requireIdle(app: App): void {
  if (isBusy(app)) throw new Refusal(`${app.name} is ${app.state}. Ask again once Astra has finished with it.`);
}

export function requireNoStandby({ name, replicationSourceAppID }: App): void {
  if (replicationSourceAppID)
    throw new Refusal(
      `This ${name} is the standby of a replicated app, and holds only what is sent to it. Choose the source.`,
    );
}

const OPERATIONS = {
  snapshot: ['snapshot'],
  backup: ['nonDisruptiveBackup', 'disruptiveBackup'],
  restore: ['inPlaceRestore'],
  clone: ['clone', 'restore'],
  replication: ['replication'],
};
export type Operation = keyof typeof OPERATIONS;

/** Warnings that name nothing outside the app's own namespaces. `astra` sees everything, volumes included. */
export async function cautionsFor(astra: AstraReader, app: App, operation: Operation): Promise<string[]> {
  const rewrites = operation === 'restore' || operation === 'clone';
  const unlessRefused = ignoring((error) => [400, 403, 404, 409].some((status) => isStatus(error, status)));
  const [volumes = [], assets = []] = await Promise.all([
    astra.list('volumes').catch(unlessRefused),
    rewrites ? astra.list('appAssets', { within: ['apps', app.id] }).catch(unlessRefused) : [],
  ]);
  const classes = new Set(
    volumes.filter(({ appsUsing }) => appsUsing?.includes(app.id)).map((each) => each.storageClass),
  );
  const has = (kind: RegExp): boolean =>
    assets.some(({ GVK, assetType }) => kind.test(`${GVK.group}/${GVK.kind || assetType}`));
  const links = app.links.filter(({ title }) => OPERATIONS[operation].includes(title));
  const allowed = links.filter(({ hints }) => hints.allow.length > 0).map(({ title }) => title);
  return [
    links.length > 0 &&
      allowed.length === 0 &&
      `Astra marks this app as not eligible for a ${operation}, and may refuse.`,
    allowed.join() === 'disruptiveBackup' && 'Astra can back this app up only by stopping it meanwhile.',
    [...classes].some((name) => /nas-economy/.test(name)) &&
      'It has volumes on ontap-nas-economy, which has no snapshots or clones, and must be prepared for backup and restore.',
    classes.size > 1 &&
      app.namespaces.length === 1 &&
      'Its namespace uses several storage classes, which Astra does not support.',
    operation === 'restore' &&
      has(/^cert-manager\.io\//) &&
      'It uses a certificate manager, with which Astra does not support a restore in place.',
    operation === 'clone' &&
      has(/\/(IngressClass|\w+WebhookConfiguration)$/) &&
      'It has an IngressClass or a webhook, which fails a clone where one of that name exists.',
    rewrites &&
      app.clusterScopedResources.length > 0 &&
      'It includes resources of the whole cluster, outside its namespaces, and those are written too.',
  ].flatMap((caution) => caution || []);
}
