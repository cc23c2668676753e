import { isEnabled, whyNotAllowed } from '../access/authorize.ts';
import type { Person } from '../access/identify.ts';
import { requirementOf } from '../access/policy.ts';
import { isConstrained, type Role } from '../access/roles.ts';
import type { AstraReader } from '../astra/client.ts';
import { type Condition, worstFirst } from '../condition.ts';
import type { Policy } from '../config.ts';
import { Refusal } from '../refusal.ts';
import type { Change } from '../requests/change.ts';
import type { Services } from '../services.ts';
import type { Cell, Cells, Link, Report, Row } from '../slack/report.ts';
import { DEFAULT_COMMAND } from '../slash-command.ts';
import type { SubjectName } from '../subjects.ts';
import { compareText, humanize } from '../words.ts';

export type Command = Query | Change;

export type Asking = {
  slackId: string;
  words: string[];
  catalogue: readonly Command[];
  /** For a query about the app itself. Astra's data comes through `astra`, which applies the person's limits. */
  services: Services;
  /** Tells the person that part of the answer is missing, and why. */
  note(text: string): void;
};

export type QueryContext = Asking & { person: Person; astra: AstraReader; options: Record<string, string> };

type About = {
  name: string;
  summary: string;
  /** Where help lists it, if no word of its name says so. */
  subject?: SubjectName;
  /** What follows the name in help's example. */
  example?: string;
  /** What follows the name, such as `<email>`. A query that has this gets the bare words, which then filter nothing. */
  argument?: string;
  /** Keys that the query reads itself, each with what it means. */
  options?: Record<string, string>;
  /** For an answer that could name any namespace. */
  unconstrained?: boolean;
  /** For a list of which a constrained user sees no row. They may run it, but it is not offered to them. */
  emptyIfConstrained?: boolean;
  /** For an answer that depends on who asks in a way that a channel should not see. */
  personal?: boolean;
  /** What a member of the workspace is told when their role cannot be looked up, in place of the failure itself. */
  unverified?(failure: Refusal): string;
};

type Answering =
  | { role: 'anyone'; answer(context: Asking): Promise<Report> }
  | { role: Role; answer(context: QueryContext): Promise<Report> };

export type Query = About & Answering & { kind: 'query'; fields?: string[] };

export function defineQuery(query: About & Answering): Query {
  return { kind: 'query', ...query };
}

type Columns<Item> = Record<string, (item: NoInfer<Item>) => Cell>;

type ListDeclaration<Item> = About & {
  role: Role;
  noun: string;
  title?: string;
  /** `entitle` gives the list a title that depends on what was found, and `introduce` a line above it. */
  fetch(context: QueryContext & { entitle(title: string): void; introduce(lead: string): void }): Promise<Item[]>;
  columns: Columns<Item>;
  /** Fields for filters, exports and `fields=` that are not on screen by default. */
  more?: Columns<Item>;
  /** Wording for the screen, where a field's exported value reads badly. States and times need none. */
  onScreen?(item: NoInfer<Item>): Cells;
  condition?(item: NoInfer<Item>): Condition;
  /** Rows come trouble first, then by their first column. `trouble` keeps the fetched order within each condition. */
  order?: 'trouble' | 'fetched';
  open?(item: NoInfer<Item>): Link | undefined;
  /** What `open` leads to, where that is not the item itself. */
  opens?: string;
  /** A change or other act that fits the item's state. */
  offer?(item: NoInfer<Item>, context: QueryContext): Link | undefined;
  links?: Link[];
};

export function defineList<Item>(list: ListDeclaration<Item>): Query {
  const { fetch, columns, more, onScreen, condition, order, open, opens, offer, links, noun, title, ...about } = list;
  const all = Object.entries({ ...columns, ...more });
  const fields = all.map(([field]) => field);

  async function answer(context: QueryContext): Promise<Report> {
    let heading = title;
    const entitle = (text: string): void => {
      heading = text;
    };
    let lead: string | undefined;
    const introduce = (text: string): void => {
      lead = text;
    };
    const rows = (await fetch({ ...context, entitle, introduce })).map(
      (item): Row => ({
        cells: Object.fromEntries(all.map(([field, cell]) => [field, cell(item)])),
        onScreen: onScreen?.(item),
        condition: condition?.(item),
        open: open?.(item),
        offer: ifAllowed(offer?.(item, context), context),
      }),
    );
    const first = ({ cells }: Row): string => String(cells[fields[0] ?? '']);
    if (!order) rows.sort((a, b) => compareText(first(a), first(b)));
    if (order !== 'fetched') rows.sort((a, b) => worstFirst(a.condition ?? 'good', b.condition ?? 'good'));
    return {
      title: heading ?? humanize(about.name.replace('-', ' ')),
      ...(lead && { lead }),
      list: { noun, fields, shown: Object.keys(columns), rows, opens },
      links: links ?? [],
    };
  }

  return { ...about, kind: 'query', fields, answer };
}

export function mayRun(command: Command, person: Person, policy: Policy): boolean {
  if (!isEnabled(policy, command.name)) return false;
  if (command.kind === 'change') return !command.forNewcomers && !whyNotAllowed(person, requirementOf(command));
  return command.role === 'anyone' || !whyNotAllowed(person, command);
}

/** Whether help and App Home show it to them. */
export function isOffered(command: Command, person: Person, policy: Policy): boolean {
  const isEmpty = command.kind === 'query' && command.emptyIfConstrained && isConstrained(person);
  return !isEmpty && mayRun(command, person, policy);
}

/** A link to a change is offered only to someone who may ask for it. */
export function ifAllowed(link: Link | undefined, { catalogue, person, services }: QueryContext): Link | undefined {
  if (!link) return undefined;
  const change = catalogue.find(({ kind, name }) => kind === 'change' && `${link.command} `.startsWith(`${name} `));
  return change && !mayRun(change, person, services.config.POLICY) ? undefined : link;
}

export function changesIn(catalogue: readonly Command[]): Change[] {
  return catalogue.filter((command) => command.kind === 'change');
}

export function usageOf(command: Command): string {
  return usageUnder(command, DEFAULT_COMMAND);
}

export function usageUnder(command: Command, slashCommand: string): string {
  return `${slashCommand} ${command.name}${command.kind === 'query' && command.argument ? ` ${command.argument}` : ''}`;
}

export function requireWords({ words }: Asking, usage: string): string {
  if (words.length === 0) throw new Refusal(`Say which one: \`/astra ${usage}\`.`);
  return words.join(' ');
}

export function yesNo(value: boolean): string {
  return value ? 'yes' : 'no';
}
