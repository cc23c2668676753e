import { CHANNELS } from '../../../sandbox/samples.ts';
import { withId } from '../history/picture.ts';
import { coversApp } from '../model/reach.ts';
import { anyApp, TEAMWORK } from './app-targets.ts';

function aimAtChannel(scene, channel) {
  const named = scene.random.chance(0.4) && anyApp(scene);
  const target = `#${withId(scene.world.channels, channel).name}`;
  return { words: `${channel}${named ? ` apps=${named.id}` : ''}`, target, channel };
}

const ofChannel = (world, channel) => world.subscriptions.filter((each) => each.channel === channel);

export const isWanted = ({ apps, except }, id) => (apps === undefined ? !except.includes(id) : apps.includes(id));

const BY_CHANNEL = {
  ...TEAMWORK,
  approvals: 0,
  // The form leaves out an app that the person may not see, and is then submitted with none.
  asSubmitted: (_, values) => ({ appId: values.apps?.[0] }),
  isInReach: ({ appId }, access, world) => !appId || coversApp(access, world, withId(world.apps, appId)),
  sets: ({ target }) => [target],
};

export const wishes = [
  {
    ...BY_CHANNEL,
    command: 'subscribe',
    weight: 2.5,
    make(scene) {
      const { team, platform, partners } = CHANNELS;
      return aimAtChannel(scene, scene.random.pick([team, team, team, platform, platform, partners]));
    },
    effect: '+subscriptions? ~subscriptions?',
    isReached: ({ channel, slackId, appId }, world) =>
      ofChannel(world, channel).some(
        (each) => each.slackId === slackId && (appId ? isWanted(each, appId) : !each.apps && !each.except),
      ),
  },
  {
    ...BY_CHANNEL,
    command: 'unsubscribe',
    weight: 1,
    make(scene) {
      const channel = scene.random.pick(scene.world.subscriptions)?.channel;
      return channel && aimAtChannel(scene, channel);
    },
    effect: '-subscriptions* ~subscriptions*',
    isReached: ({ channel, slackId, appId }, world) =>
      !ofChannel(world, channel).some((each) => (appId ? isWanted(each, appId) : each.slackId === slackId)),
  },
];
