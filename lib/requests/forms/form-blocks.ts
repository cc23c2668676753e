import type { Table } from '../../aws/table.ts';
import { idFrom } from '../../jobs.ts';
import { Refusal } from '../../refusal.ts';
import { type Block, context, MAX_OPTIONS } from '../../slack/blocks.ts';
import { compareText, plural } from '../../words.ts';
import { storeChoices } from './choices.ts';
import { type Choice, type Field, type PickerContext, parentOf } from './fields.ts';
import { choose, fieldBlocks } from './inputs.ts';

export type Filling = Omit<PickerContext, 'parent'> & { table: Table; slackId: string; viewId: string };

/** A form's inputs, pre-filled. `awaits` names a picker on whose answer a required one has to wait. */
export async function formBlocks(fields: Field[], filling: Filling): Promise<{ blocks: Block[]; awaits?: string }> {
  const { astra, table, slackId, viewId, values, zone } = filling;
  const lists = new Map<string, Promise<Choice[]>>();
  const chosenIn = async (name = ''): Promise<Choice | undefined> => {
    const [choices, typed] = [await lists.get(name), values[name]];
    return choices && typeof typed === 'string' && typed ? choose(choices, typed.trim(), '', () => {})[0] : undefined;
  };
  for (const field of fields) {
    const list = chosenIn(parentOf(field)).then((parent) =>
      choicesOf(field, { astra, values, zone, parent: parent?.value }),
    );
    lists.set(field.name, list);
  }

  let awaits: string | undefined;
  const blocks = await Promise.all(
    fields.map(async (field): Promise<Block[]> => {
      const [choices = [], after] = [await lists.get(field.name), parentOf(field)];
      const parent = await chosenIn(after);
      if (after && choices.length === 0) {
        if (!field.optional) awaits = after;
        if (!parent) return [context(`${field.widget.label}: choose the ${after} first.`)];
      }
      if (choices.length > MAX_OPTIONS) await storeChoices(table, { slackId, viewId, field: field.name }, choices);
      const isParent = fields.some((other) => parentOf(other) === field.name);
      return fieldBlocks(field, values[field.name], choices).map((block) => {
        if (block.type !== 'input') return block;
        // Slack keeps what was chosen in an input whose ids stay the same, even if it is no longer on offer.
        const element = parent
          ? { ...block.element, action_id: `${field.name}:${idFrom(parent.value)}` }
          : block.element;
        return { ...block, element, ...(isParent && { dispatch_action: true }) };
      });
    }),
  );
  return { blocks: blocks.flat(), awaits };
}

async function choicesOf({ widget, optional }: Field, pickerContext: PickerContext): Promise<Choice[]> {
  if (widget.type !== 'picker') return [];
  const choices = [...new Map((await widget.choices(pickerContext)).map((each) => [each.value, each])).values()];
  if (choices.length === 0 && !optional && !widget.after)
    throw new Refusal(`There are no ${plural(widget.noun)} to choose from, so there is nothing to do.`);
  return widget.ordered ? choices : choices.sort((a, b) => compareText(a.label, b.label));
}
