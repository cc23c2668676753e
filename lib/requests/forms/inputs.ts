import type { InputBlock } from '@slack/web-api';
import { selectOne } from '../../astra/select.ts';
import { Refusal } from '../../refusal.ts';
import { type Block, context, MAX_OPTIONS, MAX_TEXT, option, plain } from '../../slack/blocks.ts';
import type { Values } from '../../slack/view-state.ts';
import { clip, plural, sameText, valueInWords } from '../../words.ts';
import { CHANNEL_ID, type Choice, type Field, USER_ID } from './fields.ts';

type Element = InputBlock['element'];
type Value = Values[string] | undefined;

export function input(name: string, label: string, element: Element, optional: boolean, hint?: string): Block {
  return {
    type: 'input',
    block_id: name,
    label: plain(label, 2000),
    element: { ...element, action_id: name },
    optional,
    ...(hint && { hint: plain(hint, 2000) }),
  };
}

/** A field's input, pre-filled. A value that cannot be pre-filled is explained below it, and never dropped silently. */
export function fieldBlocks(field: Field, value: Value, choices: Choice[]): Block[] {
  const { name, optional, widget } = field;
  if (widget.type === 'picker' && choices.length === 0)
    return [context(`${widget.label}: there are no ${plural(widget.noun)} to choose from.`)];
  const problems: string[] = [];
  const element = elementOf(field, value ?? widget.initial, choices, (problem) => problems.push(problem));
  const label = widget.type === 'checkbox' ? 'Options' : widget.label;
  return [
    input(name, label, element, optional, widget.hint),
    ...problems.slice(0, 3).map((problem) => context(`⚠️ ${problem}`)),
  ];
}

function elementOf({ widget }: Field, value: Value, choices: Choice[], complain: (problem: string) => void): Element {
  const typed = typeof value === 'string' ? value : '';
  switch (widget.type) {
    case 'text':
      return {
        type: 'plain_text_input',
        multiline: widget.multiline ?? false,
        ...(typed && { initial_value: clip(typed, MAX_TEXT) }),
        ...(widget.placeholder && { placeholder: plain(widget.placeholder, 150) }),
      };
    case 'choice': {
      const chosen = widget.choices.find((each) => sameText(each, typed));
      if (typed && !chosen) complain(`"${clip(typed, 60)}" is not one of the choices.`);
      const options = widget.choices.map((each) => option(valueInWords(each), each));
      return {
        type: 'static_select',
        options,
        ...(chosen && { initial_option: option(valueInWords(chosen), chosen) }),
      };
    }
    case 'checkbox': {
      const ticked = Array.isArray(value) ? value.length > 0 : /^(y|yes|true|on|1)$/i.test(typed);
      if (typed && !ticked && !/^(n|no|false|off|0)$/i.test(typed))
        complain(`"${clip(typed, 60)}" is neither yes nor no.`);
      const options = [option(widget.label, 'true')];
      return { type: 'checkboxes', options, ...(ticked && { initial_options: options }) };
    }
    case 'person': {
      const isId = USER_ID.test(typed);
      if (typed && !isId) complain('To pre-fill a person, mention them with @.');
      return { type: 'users_select', ...(isId && { initial_user: typed }) };
    }
    case 'channel': {
      const isId = CHANNEL_ID.test(typed);
      if (typed && !isId) complain('To pre-fill a channel, mention it with #.');
      return {
        type: 'conversations_select',
        filter: { include: ['public', 'private'] },
        ...(isId && { initial_conversation: typed }),
      };
    }
    case 'file':
      return { type: 'file_input', max_files: 1 };
    case 'picker': {
      const wanted = Array.isArray(value)
        ? value
        : (widget.many ? typed.split(',') : [typed]).map((each) => each.trim()).filter(Boolean);
      const chosen = [...new Set(wanted.flatMap((each) => choose(choices, each, widget.noun, complain)))];
      return pickerElement(widget.many, choices, chosen.slice(0, MAX_OPTIONS));
    }
  }
}

export function choose(choices: Choice[], typed: string, noun: string, complain: (problem: string) => void): Choice[] {
  const [aliased, twin] = choices.filter(({ alias }) => [alias].flat().includes(typed));
  if (aliased && !twin) return [aliased];
  const items = choices.map((each) => ({ id: each.value, each }));
  // A label may end in a qualifier, as in "payments (prod-east)", which a person need not type.
  const nameOf = ({ each }: { each: Choice }): string =>
    typed.includes(' (') ? each.label : each.label.replace(/ \(.*\)$/, '');
  try {
    return [selectOne(items, typed, noun, nameOf).each];
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    complain(error.message);
    return [];
  }
}

function pickerElement(many: boolean, choices: Choice[], chosen: Choice[]): Element {
  const toOptions = (some: Choice[]): ReturnType<typeof option>[] =>
    some.map(({ label, value }) => option(label, value));
  const initial = toOptions(chosen);
  const one = initial[0] && { initial_option: initial[0] };
  const several = initial.length > 0 && { initial_options: initial };
  if (choices.length <= MAX_OPTIONS) {
    const options = toOptions(choices);
    return many ? { type: 'multi_static_select', options, ...several } : { type: 'static_select', options, ...one };
  }
  const search = { min_query_length: 0, placeholder: plain('Type to search') };
  return many
    ? { type: 'multi_external_select', ...search, ...several }
    : { type: 'external_select', ...search, ...one };
}
