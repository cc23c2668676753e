import * as z from 'zod';
import { describeConstraints, labelConstraint, namespaceConstraint } from '../../access/constraints.ts';
import { atLeast, FULL_SCOPE, ROLES, type Role } from '../../access/roles.ts';
import type { AstraReader } from '../../astra/client.ts';
import { listClusters, namer } from '../../astra/clusters.ts';
import type { User } from '../../astra/resources.ts';
import { selectOne } from '../../astra/select.ts';
import { fullName } from '../../astra/users.ts';
import { checked, choice, complain, line, multiPicker, picker, text } from '../../requests/forms/fields.ts';
import { Email } from './email.ts';

export const MAX_NAME = 63;
const LABEL =
  /^([a-z0-9]([-a-z0-9.]{0,251}[a-z0-9])?\/)?[A-Za-z0-9]([-\w.]{0,61}[A-Za-z0-9])?=([A-Za-z0-9]([-\w.]{0,61}[A-Za-z0-9])?)?$/;

export function isLabel(text: string): boolean {
  return LABEL.test(text);
}

export const Name = line(MAX_NAME);

export const emailField = text('Email', Email, { placeholder: 'name@example.com' });
export const roleField = choice('Role', ROLES);

export function userField(only: (user: User) => boolean = () => true, noun = 'user'): z.ZodType<string> {
  return picker('User', {
    noun,
    choices: async ({ astra }) =>
      (await astra.list('users'))
        .filter(only)
        .map((user) => ({ label: fullName(user) ? `${user.email} (${fullName(user)})` : user.email, value: user.id })),
  });
}

const labelList = line(1000).transform((typed) =>
  typed
    .replace(/\s*=\s*/g, '=')
    .split(/[\s,;]+/)
    .filter(Boolean),
);

export const scopeFields = {
  namespaces: multiPicker('Limit to namespaces', {
    noun: 'namespace',
    hint: 'For a member or viewer. With no namespace and no label, they get all.',
    async choices({ astra }) {
      const [namespaces, clusters] = await Promise.all([astra.list('namespaces'), listClusters(astra, () => {})]);
      const clusterName = namer(clusters, ({ name }) => name);
      // Namespaces of two clusters can have one id, and a constraint then grants both.
      const labels = new Map<string, string[]>();
      for (const { id, name, clusterID } of namespaces)
        labels.set(id, [...(labels.get(id) ?? []), `${name} (${clusterName(clusterID)})`]);
      return [...labels].map(([id, names]) => ({ label: names.join(', '), value: id }));
    },
  }).optional(),
  labels: text(
    'Limit to labelled namespaces',
    checked(labelList, (labels) =>
      labels.length > 0 && labels.every(isLabel)
        ? undefined
        : 'Write Kubernetes labels as key=value, with commas between them.',
    ),
    { placeholder: 'team=payments' },
  ).optional(),
};

type Scoped = { role: Role; namespaces?: string[] | undefined; labels?: string[] | undefined };

export function onlyLowRolesAreLimited({ role, namespaces, labels }: Scoped, context: z.RefinementCtx): void {
  if (!atLeast(role, 'admin') || !(namespaces || labels)) return;
  complain(
    context,
    namespaces ? 'namespaces' : 'labels',
    'Only members and viewers can be limited. Clear this, or choose a lower role.',
  );
}

export const Scope = z.object({ constraints: z.array(z.string()), words: z.string() });
export type Scope = z.infer<typeof Scope>;

export async function scopeOf(astra: AstraReader, { namespaces = [], labels = [] }: Scoped): Promise<Scope> {
  const listed = namespaces.length > 0 ? await astra.list('namespaces') : [];
  const all = [...new Map(listed.map((each) => [each.id, each])).values()];
  const ids = namespaces.map((typed) => selectOne(all, typed, 'namespace', ({ name }) => name).id);
  const limits = [...new Set([...ids.map(namespaceConstraint), ...labels.map(labelConstraint)])];
  const constraints = limits.length > 0 ? limits : [FULL_SCOPE];
  return { constraints, words: await describeConstraints(astra, constraints, Infinity) };
}
