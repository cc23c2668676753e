import { findApp } from '../../astra/apps.ts';
import { formatDay } from '../../time.ts';
import { defineList, requireWords } from '../query.ts';

export const assets = defineList({
  name: 'assets',
  argument: '<app>',
  summary: 'The Kubernetes resources in an app, never their content',
  example: 'shop kind=Deployment',
  role: 'viewer',
  noun: 'asset',
  async fetch(context) {
    const app = await findApp(context.astra, requireWords(context, 'assets <app>'));
    context.entitle(`Assets of ${app.name}`);
    return context.astra.list('appAssets', { within: ['apps', app.id] });
  },
  columns: {
    name: (asset) => asset.assetName,
    kind: (asset) => asset.GVK.kind || asset.assetType,
    namespace: (asset) => asset.namespace,
    created: (asset) => formatDay(asset.creationTimestamp),
  },
  more: { apiVersion: ({ GVK }) => [GVK.group, GVK.version].filter(Boolean).join('/'), id: (asset) => asset.id },
});
