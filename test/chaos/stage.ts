import { Simulation } from '../../sandbox/simulation/simulation.ts';
import { conclude } from './history/conclude.ts';
import { Recorder } from './history/recorder.ts';
import { buttonValue } from './model/requests.ts';
import { WISHES } from './wishes/index.ts';
import { populate } from './world/cast.ts';
import { Hands } from './world/hands.ts';

/** The history of a scripted story, with no random fault. */
export async function historyOf(story) {
  const simulation = await Simulation.start();
  try {
    const { slack, astra } = simulation;
    populate(simulation, {});
    const recorder = new Recorder(simulation, {});
    const hands = new Hands(simulation, recorder);
    const then = async (act) => {
      await act;
      await simulation.settle(5000);
    };
    const withButton = (actionId) => slack.messages.findLast((message) => buttonValue(message, actionId));
    await story({
      astra,
      slack,
      async ask(slackId, command, made, how?) {
        const ask = { wish: WISHES.find((wish) => wish.command === command), ...made };
        await then(hands.open(slackId, ask));
        await then(hands.submit(slackId, ask, how));
      },
      async approve(slackId) {
        const card = withButton('request.review');
        const id = buttonValue(card, 'request.review');
        await then(slack.click(slackId, card, 'request.review'));
        await then(hands.decide(slackId, id, 'approve'));
      },
      reveal: (slackId) => then(slack.click(slackId, withButton('secret.reveal'), 'secret.reveal')),
      query: (slackId, text) => then(slack.command(slackId, text)),
      wait: (minutes) => simulation.runMinutes(minutes),
    });
    return await conclude(simulation, recorder, 2);
  } finally {
    await simulation.close();
  }
}
