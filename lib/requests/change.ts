import type * as z from 'zod';
import type { Person } from '../access/identify.ts';
import type { Party, Rules } from '../access/policy.ts';
import type { Reach } from '../access/reach.ts';
import type { AstraClient, AstraReader } from '../astra/client.ts';
import { Refusal } from '../refusal.ts';
import type { Services } from '../services.ts';
import type { Fact } from '../slack/blocks.ts';
import type { Link } from '../slack/report.ts';
import type { UploadedFile, Values } from '../slack/view-state.ts';
import type { SubjectName } from '../subjects.ts';
import { type Loss, requireNoMore } from './deciding/losses.ts';
import { type Field, fieldsOf, type SecretFolder } from './forms/fields.ts';
import type { Made, Step } from './step.ts';

/** For a change that goes by namespace, `astra` shows only what the person may see. `services.astra` shows everything. */
export type Checking = { astra: AstraClient; services: Services; person: Person; requestId?: string };

export type Planning = Checking & {
  download(file: UploadedFile): Promise<Buffer>;
  /** A secret field's value: what was typed, or the secret that it names. `source` is fit to show an approver. */
  resolve(value: string, folder: SecretFolder): Promise<{ value: string; source: string }>;
  /** Seals a value with the request, for its steps. A plan itself holds no secret. */
  keep(name: string, value: string): void;
};

/** A plan in words, and what it puts at stake. */
export type Description = {
  title: string;
  /** What an approver types to confirm a destructive change. */
  target: string;
  facts: Fact[];
  /** Further facts, which come after the others. */
  details?: Fact[];
  /** All that the requester is shown of it, where they may know nothing of Astra: no other fact, step or cause. */
  requesterFacts?: Fact[];
  /** Lines, however many. Where a card cannot hold them, they can be approved only through Review. */
  listing?: string[];
  /** What lies outside `reach`. The trail names it all, and Review what the approver's own role covers. */
  beyondReach?: { label: string; things: { name: string; reach: Reach }[] }[];
  /** The namespaces that it touches, for a change that goes by namespace. */
  reach?: Reach;
  /** Buttons for the finished card. */
  offers?(made: Made, state: 'succeeded' | 'rolled-back' | 'needs-attention'): Link[];
  warnings?: (string | false | undefined)[];
  /** What no other change may touch while this one runs. */
  locks: string[];
  /** It grants the owner role or affects an owner, so it needs an owner and takes the owners' lock. */
  touchesOwner?: boolean;
  /** It lets someone approve as an admin or owner, so no `POLICY` lets one person do it while another could agree. */
  makesApprover?: boolean;
  own?: boolean;
  beneficiary?: Party;
  /** What the requester may want to know once it has succeeded. */
  afterwards?: string;
  /** Entries that the change leaves alone, for its result file. */
  skipped?: { name: string; note: string }[];
};

/** Steps that happen whole or not at all. Where a change has several parts, one that fails does not stop the rest. */
export type Part = {
  name: string;
  steps: Step[];
  /** Throws a refusal unless this part can run now. */
  check?(services: Services): Promise<unknown>;
};

type About = Rules & {
  /** The form's title, in at most 24 characters. */
  title: string;
  summary: string;
  /** Where help and App Home list it, if no word of its name says so. */
  subject?: SubjectName;
  /** What follows the name in help's example. */
  example?: string;
  destructive?: boolean;
  /** People usually run it on themselves, and then it takes no role. */
  selfService?: boolean;
  /** Facts that the form shows above its fields, and that cannot be edited. */
  preface?(context: { services: Services; person: Person }): Promise<Fact[]>;
  /** Values that the form opens with. */
  prefill?(context: { astra: AstraReader; person: Person }): Promise<Values>;
};

type Declaration<Input, Plan> = About & {
  fields: z.ZodType<Input> & { shape: Record<string, z.ZodType> };
  /** The stored form of a plan. Requests outlive releases, so it and the order of the steps may only be added to. */
  schema: z.ZodType<Plan>;
  /** Resolves names and reads files, once. What it returns is what gets approved. */
  plan(input: Input, context: Planning): Promise<NoInfer<Plan>>;
  /** Throws a refusal unless the plan can run now. It runs at submission, and before every attempt until a write has landed. */
  check(plan: NoInfer<Plan>, context: Checking): Promise<unknown>;
  /** What it destroys or cuts off besides its target. It does not run if that has grown since it was shown. */
  losses?(plan: NoInfer<Plan>): Loss[];
  describe(plan: NoInfer<Plan>): Description;
} & ({ steps(plan: NoInfer<Plan>): (Step | false | undefined)[] } | { parts(plan: NoInfer<Plan>): Part[] });

export type Planned = {
  description: Description;
  parts: Part[];
  batch: boolean;
  check(context: Checking): Promise<unknown>;
};

export type Change = About & {
  kind: 'change';
  fields: Field[];
  schema: z.ZodType;
  plan(values: Values, context: Planning): Promise<unknown>;
  open(plan: unknown): Planned;
};

export type Changes = readonly Change[];

export function defineChange<Input, Plan>(declaration: Declaration<Input, Plan>): Change {
  const { fields, schema, plan, check, losses, describe, ...about } = declaration;
  return {
    ...about,
    kind: 'change',
    fields: fieldsOf(fields),
    schema: fields,
    plan: (values, context) => plan(fields.parse(values), context),
    open(stored) {
      const opened = schema.parse(stored);
      const description = describe(opened);
      const parts =
        'parts' in declaration
          ? declaration.parts(opened)
          : [{ name: description.target, steps: declaration.steps(opened).flatMap((step) => step || []) }];
      return {
        description,
        parts,
        batch: 'parts' in declaration,
        async check(context) {
          await check(opened, context);
          await requireNoMore(context.services.astra, losses?.(opened) ?? []);
        },
      };
    },
  };
}

export function changeNamed(changes: Changes, name: string): Change {
  const change = changes.find((each) => each.name === name);
  if (!change) throw new Refusal(`This release of the app has no command "${name}".`);
  return change;
}
