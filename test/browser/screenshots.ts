// npx tsx test/browser/screenshots.ts: takes the pictures in docs/images from the sandbox. It needs an emoji font.
import { tmpdir } from 'node:os';
import { openSandbox } from '../support/browser.ts';
import { joinerStory, leaverStory } from './joiner-story.ts';
import { restoreStory } from './restore-story.ts';

const chat = await openSandbox();
const { page, conversation, dialog, actAs, open, type, close } = chat;
// The story's other sights go to this folder, for a look.
const [, , elsewhere = tmpdir()] = process.argv;
async function shoot(name, folder = 'docs/images') {
  await page.mouse.move(0, 0);
  await page.waitForTimeout(['restored', 'access-review'].includes(name) ? 7000 : 500);
  await page.screenshot({ path: `${folder}/${name}.png` });
}

try {
  await type('/astra clusters');
  await conversation.getByRole('row', { name: /dr-site/ }).waitFor();
  await shoot('clusters');

  await type('/astra health');
  await conversation.getByText('things to look at').waitFor();
  await shoot('health');

  await open('Ask for a new user');
  await dialog.getByLabel('Reason').fill('Joins the platform team on Monday');
  await dialog.getByRole('button', { name: 'Request' }).click();
  await dialog.waitFor({ state: 'hidden' });
  await actAs('Sample Admin');
  await open('astra-approvals');
  await conversation.getByRole('button', { name: 'Review' }).click();
  await dialog.getByRole('radio', { name: 'Approve' }).check();
  await shoot('approval');

  await page.keyboard.press('Escape');
  await page.setViewportSize({ width: 1360, height: 1180 });
  await open('Astra app');
  await page.getByRole('tab', { name: 'Home' }).click();
  await page.getByText('Waiting for your decision').waitFor();
  await shoot('home');

  await page.setViewportSize({ width: 1360, height: 860 });
  await restoreStory(chat, (name) => shoot(name, ['app', 'restored'].includes(name) ? undefined : elsewhere));

  await joinerStory(chat, (name) => shoot(name, name === 'join' ? undefined : elsewhere));
  await leaverStory(chat, (name) => shoot(name, elsewhere));
  await open('Review who has access');
  await conversation.getByRole('row', { name: /guest@/ }).waitFor();
  await shoot('access-review');
} finally {
  await close();
}
