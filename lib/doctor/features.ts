import * as z from 'zod';
import { type AstraClient, isFilterable } from '../astra/client.ts';
import { COLLECTIONS, type Collection, includeFor } from '../astra/collections.ts';
import { AstraError, isStatus } from '../astra/errors.ts';
import type { HttpReply } from '../http.ts';
import { parseJson } from '../json.ts';
import { firstFew } from '../words.ts';
import { type Finding, good, warn } from './finding.ts';

export const FEATURES = 'Astra features';

/** One item of each collection that has any. */
export type Samples = { name: Collection; id: string }[];

type Feature = {
  title: string;
  isUsedOn(name: Collection): boolean;
  works(astra: AstraClient, sample: Samples[number]): Promise<boolean>;
  without: string;
};

const NOBODYS_ID = 'ffffffff-ffff-4fff-bfff-ffffffffffff';
const Page = z.object({ items: z.array(z.unknown()).nullable() });
const itemsOf = ({ body }: HttpReply): unknown[] => Page.safeParse(parseJson(body.toString())).data?.items ?? [];

const USED: Feature[] = [
  {
    title: 'include',
    isUsedOn: (name) => includeFor(name) !== undefined,
    async works(astra, { name }) {
      const reply = await astra.probe(name, { query: { include: includeFor(name)?.join(','), limit: '1' } });
      return Array.isArray(itemsOf(reply)[0]);
    },
    without: 'Without include, long lists are larger and slower.',
  },
  {
    title: 'filter',
    isUsedOn: (name) => COLLECTIONS[name].takes.includes('filter'),
    async works(astra, { name, id }) {
      const matches = async (wanted: string): Promise<boolean> =>
        itemsOf(await astra.probe(name, { query: { filter: `id eq '${wanted}'`, limit: '1' } })).length > 0;
      return !(await matches(NOBODYS_ID)) && (!isFilterable(id) || (await matches(id)));
    },
    without: 'Without filter, each look-up reads a whole list.',
  },
  {
    title: 'ETags',
    isUsedOn: (name) => name === 'roleBindings' || name === 'settings' || name === 'credentials',
    works: async (astra, { name, id }) => Boolean((await astra.probe(name, { id })).headers.etag),
    without: 'Without ETags, an edit made in Astra in the instant before the app writes can be overwritten.',
  },
];

export async function checkFeatures(astra: AstraClient, samples: Samples): Promise<Finding> {
  const tried = await Promise.all(USED.map((feature) => tryOn(astra, feature, samples)));
  const lacking = tried.filter(({ lacks }) => lacks.length > 0);
  if (lacking.length > 0) {
    const named = lacking.map(({ title, lacks }) => `${title} (on ${firstFew(lacks, 4)})`);
    const effects = lacking.map(({ without }) => without).join(' ');
    return warn(
      FEATURES,
      `This Astra lacks ${firstFew(named)}.`,
      `None is needed, since the app works without. ${effects}`,
    );
  }
  const untried = tried.filter(({ isTried }) => !isTried).map(({ title }) => title);
  if (untried.length === 0) return good(FEATURES, `It has ${firstFew(USED.map(({ title }) => title))}.`);
  return {
    check: FEATURES,
    condition: 'idle',
    found: `Not checked: nothing could be read to try ${firstFew(untried)} on.`,
  };
}

async function tryOn(
  astra: AstraClient,
  feature: Feature,
  samples: Samples,
): Promise<Feature & { lacks: Collection[]; isTried: boolean }> {
  const used = samples.filter(({ name }) => feature.isUsedOn(name));
  const results = await Promise.all(
    used.map((sample) =>
      feature.works(astra, sample).catch((error) => {
        if (!(error instanceof AstraError)) throw error;
        // Any other failure says nothing about the feature.
        return isStatus(error, 400) ? false : undefined;
      }),
    ),
  );
  return {
    ...feature,
    lacks: used.filter((_, index) => results[index] === false).map(({ name }) => name),
    isTried: results.some((result) => result !== undefined),
  };
}
