import { PEOPLE } from './samples.ts';
import type { Sandbox } from './sandbox.ts';

type Suggestion = { title: string; person: string; command: string; hint?: string };
type Control = { id: string; label: string; hint?: string; run(): string | Promise<string> };

const SLOW_MS = 5000;

export const SUGGESTIONS: Suggestion[] = [
  { title: 'List the clusters', person: PEOPLE.member.id, command: '/astra clusters', hint: 'Trouble comes first.' },
  { title: 'See your role, and why', person: PEOPLE.engineer.id, command: '/astra whoami' },
  { title: 'See only your own namespaces', person: PEOPLE.limited.id, command: '/astra namespaces' },
  { title: 'Export the users', person: PEOPLE.viewer.id, command: '/astra users --csv', hint: 'The file comes by DM.' },
  { title: "Try an owner's email from outside", person: PEOPLE.outsider.id, command: '/astra users' },
  { title: 'See every command', person: PEOPLE.member.id, command: '/astra help' },
];

export function controlsFor({ astra }: Sandbox): Control[] {
  const { faults } = astra.server;
  return [
    {
      id: 'slow',
      label: 'Make Astra slow',
      run() {
        faults.latencyMs = SLOW_MS;
        return `Astra now takes ${SLOW_MS / 1000} seconds to answer each call.`;
      },
    },
    {
      id: 'down',
      label: 'Take Astra down',
      run() {
        faults.add({ on: /./, html: true, status: 503 });
        return "Astra's ingress now answers 503.";
      },
    },
    {
      id: 'mend',
      label: 'Bring Astra back',
      run() {
        faults.clear();
        return 'Astra answers normally again.';
      },
    },
  ];
}
