import { ago } from '../amounts.ts';
import type { App } from '../astra/app-resources.ts';
import { appCondition, qualifiedName } from '../astra/apps.ts';
import type { Assessment } from '../commands/general/assess-apps.ts';
import { type Cover, conditionOf } from '../commands/general/gaps.ts';
import { type Condition, worstFirst } from '../condition.ts';
import { linkButtons, RUN_ACTION } from '../slack/answer.ts';
import { actions, type Block, button, context, divider, header, oneLine, paragraph, section } from '../slack/blocks.ts';
import { MARKS } from '../slack/report.ts';
import { verbatim } from '../slash-command.ts';
import { clip, count, valueInWords } from '../words.ts';

const MOST_APPS = 6;

type Standing = { app: App; condition: Condition; words: string };

/** The apps that a person may see, worst first. `may` says whether they can run a command. */
export function appBlocks({ apps, covers }: Assessment, may: (name: string) => boolean): Block[] {
  if (apps.length === 0) return [divider, header('Your apps'), paragraph('Astra manages no app that you can see.')];
  const standbys = apps.filter(({ replicationSourceAppID }) => replicationSourceAppID);
  const standings = [...covers.map(standingOf), ...standbys.map((app) => given(app, 'good', 'standby'))].sort((a, b) =>
    worstFirst(a.condition, b.condition),
  );
  const links = [
    { label: 'All apps', command: 'apps' },
    { label: 'Coverage', command: 'coverage' },
  ].filter(({ command }) => may(command));
  const more = apps.length > MOST_APPS ? `And ${count(apps.length - MOST_APPS, 'more app')}. ` : '';
  return [
    divider,
    header('Your apps'),
    ...standings
      .slice(0, MOST_APPS)
      .map(({ app, condition, words }) =>
        section(
          verbatim(oneLine(`${MARKS[condition]} ${clip(qualifiedName(app), 130)} · ${words}`)),
          may('app') ? button('Open', `${RUN_ACTION}:app`, `app ${app.id}`) : undefined,
        ),
      ),
    ...actions(linkButtons(links)),
    context(`${more}These buttons answer in the Messages tab.`),
  ];
}

function standingOf(cover: Cover): Standing {
  const { app, gaps, protection } = cover;
  const backedUp = protection?.soundAt ? [`last good backup ${ago(protection.soundAt)}`] : [];
  return given(app, conditionOf(cover), [...gaps.slice(0, 2), ...backedUp].join(' · '));
}

/** An app that is not ready says so first. */
function given(app: App, condition: Condition, words: string): Standing {
  if (app.state === 'ready') return { app, condition, words };
  const [worst = condition] = [condition, appCondition(app)].sort(worstFirst);
  return { app, condition: worst, words: `${valueInWords(app.state) || 'in an unknown state'} · ${words}` };
}
