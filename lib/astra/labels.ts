import type { Label } from './resources.ts';

const REQUEST_LABEL = 'astra-chatops/request';

type HasLabels = { metadata: { labels: Label[] } };

/** The metadata that marks a resource as made by a request. Other labels that it has are kept. */
export function labelled(requestId: string, others: Label[] = []): { labels: Label[] } {
  return {
    labels: [...others.filter(({ name }) => name !== REQUEST_LABEL), { name: REQUEST_LABEL, value: requestId }],
  };
}

/** The id of the request that made a resource, if the app made it. */
export function makerOf({ metadata }: HasLabels): string | undefined {
  return metadata.labels.find(({ name }) => name === REQUEST_LABEL)?.value;
}
