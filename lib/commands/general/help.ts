import { isEnabled } from '../../access/authorize.ts';
import { Denied, identify } from '../../access/identify.ts';
import { joinOffer } from '../../access/newcomers.ts';
import { named, unknownCommand } from '../../parsing/invocation.ts';
import { Refusal } from '../../refusal.ts';
import type { Report } from '../../slack/report.ts';
import { type Subject, subjectOf, subjects } from '../../subjects.ts';
import { fold } from '../../words.ts';
import { type Asking, type Command, defineQuery, isOffered } from '../query.ts';
import { commandPage } from './help-command.ts';
import { everything, listPage, overview, type Reader, type Topic } from './help-lists.ts';

export const help = defineQuery({
  name: 'help',
  argument: '[command]',
  summary: 'What you can run, by subject, or one command with an example',
  example: 'backup create',
  role: 'anyone',
  async answer(asking): Promise<Report> {
    const { words, catalogue, services } = asking;
    const { POLICY: policy, SLASH_COMMAND: slash } = services.config;
    const enabled = catalogue.filter(({ name }) => isEnabled(policy, name));
    const typed = fold(words.join(' '));
    if (!typed) return overview(await readerOf(asking, enabled));
    if (/^all( commands)?$/.test(typed)) return everything(enabled, slash);

    // `clusters` is a command and a subject, and `clusters commands` is only the subject.
    const topic = topicOf(typed.replace(/ commands$/, ''), enabled);
    const command = named(words.join(' '), catalogue);
    if (command) return commandPage(command, topic, await readerOf(asking, enabled), policy);
    if (topic) return listPage(topic, await readerOf(asking, enabled));
    throw unknownCommand(words, catalogue);
  },
});

/** A subject, else the commands that start with these words or have that word, else the subject that it belongs to. */
function topicOf(typed: string, enabled: Command[]): Topic | undefined {
  const starting = enabled.filter(({ name }) => name.startsWith(`${typed} `));
  const ofSubject = (subject: Subject | undefined): Topic | undefined =>
    subject && {
      title: `${subject.title} commands`,
      commands: enabled.filter((each) => subjectOf(each) === subject.name || starting.includes(each)),
    };
  const title = `Commands for ${typed}`;
  return [
    ofSubject(subjects.find(({ name }) => name === typed)),
    { title, commands: starting },
    { title, commands: enabled.filter(({ name }) => name.split(' ').includes(typed, 1)) },
    ofSubject(subjects.find(({ words }) => words.includes(typed.replace(/s$/, '')))),
  ].find((topic) => topic?.commands.length);
}

/** Help is needed most when something is broken, so it answers even where the role cannot be looked up. */
async function readerOf({ services, slackId }: Asking, enabled: Command[]): Promise<Reader> {
  const { POLICY: policy, SLASH_COMMAND: slash } = services.config;
  try {
    const person = await identify(services, slackId);
    return { slash, enabled, person, usable: enabled.filter((command) => isOffered(command, person, policy)) };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    if (!(error instanceof Denied)) return { slash, enabled, person: 'unchecked', usable: enabled };
    const offers = joinOffer(error, policy);
    const usable = enabled.filter((each) =>
      each.kind === 'query' ? each.role === 'anyone' : each.forNewcomers && offers.length > 0,
    );
    return { slash, enabled, person: 'no role', usable, offers };
  }
}
