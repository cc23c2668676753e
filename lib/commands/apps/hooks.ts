import { findApp } from '../../astra/apps.ts';
import { isProblem } from '../../astra/errors.ts';
import { Refusal } from '../../refusal.ts';
import { valueInWords } from '../../words.ts';
import { defineList, requireWords, yesNo } from '../query.ts';

const HOOKS_ARE_OFF = 168;

const matchesOf = (criteria: { type: string; value: string }[], word: (type: string) => string): string =>
  criteria.map(({ type, value }) => `${word(type)}: ${value}`).join(', ') || 'every container';

export const hooks = defineList({
  name: 'hooks',
  argument: '<app>',
  summary: 'The scripts that run in an app around its snapshots, backups and restores',
  role: 'viewer',
  noun: 'hook',
  async fetch(context) {
    const app = await findApp(context.astra, requireWords(context, 'hooks <app>'));
    context.entitle(`Hooks of ${app.name}`);
    return context.astra.list('executionHooks', { within: ['apps', app.id] }).catch((error) => {
      if (!isProblem(error, HOOKS_ARE_OFF)) throw error;
      throw new Refusal(
        "Hooks are turned off in this Astra, so none runs. An admin can turn them on in Astra's account settings.",
      );
    });
  },
  columns: {
    name: (hook) => hook.name,
    runs: ({ stage, action }) => `${stage === 'pre' ? 'before' : stage === 'post' ? 'after' : stage} a ${action}`,
    matches: (hook) => matchesOf(hook.matchingCriteria, String),
    enabled: (hook) => yesNo(hook.enabled),
  },
  more: {
    action: (hook) => hook.action,
    stage: (hook) => hook.stage,
    type: (hook) => hook.hookType,
    description: (hook) => hook.description,
    id: (hook) => hook.id,
  },
  onScreen: (hook) => ({ matches: matchesOf(hook.matchingCriteria, valueInWords) }),
  condition: ({ enabled }) => (enabled ? 'good' : 'idle'),
});
