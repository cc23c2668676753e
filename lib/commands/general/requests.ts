import type { Condition } from '../../condition.ts';
import { inboxOf } from '../../requests/deciding/inbox.ts';
import { ACTIONS } from '../../requests/forms/metadata.ts';
import { approvalsOf, isCancellable, type State } from '../../requests/request.ts';
import { formatTime } from '../../time.ts';
import { defineList } from '../query.ts';

const CONDITIONS: Partial<Record<State, Condition>> = {
  'needs-attention': 'bad',
  pending: 'warn',
  approved: 'busy',
  running: 'busy',
  succeeded: 'good',
};

export const requests = defineList({
  name: 'requests',
  summary: 'Your own requests, and those you may decide',
  example: 'state=pending',
  role: 'viewer',
  personal: true,
  noun: 'request',
  async fetch({ services, person }) {
    const { toDecide, own } = await inboxOf(services, person);
    return [
      ...toDecide.map((request) => ({ ...request, own: false })),
      ...own.map((request) => ({ ...request, own: true })),
    ];
  },
  columns: {
    change: (request) => request.summary.title,
    state: (request) => request.state,
    requester: (request) => request.requester.email,
    approvals: (request) => `${approvalsOf(request).length} of ${request.approvalsNeeded}`,
    asked: (request) => formatTime(request.createdAt),
  },
  more: { command: (request) => request.command, reason: (request) => request.reason, id: (request) => request.id },
  condition: ({ state }) => CONDITIONS[state] ?? 'idle',
  order: 'trouble',
  open: ({ own, id, summary }) => (own ? undefined : { label: summary.title, action: ACTIONS.review, command: id }),
  offer: (request) =>
    request.own && isCancellable(request)
      ? { label: `Cancel: ${request.summary.title}`, action: ACTIONS.cancel, command: request.id }
      : undefined,
});
