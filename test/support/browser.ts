import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import { chromium } from 'playwright-core';

const onPath = ['chromium', 'chromium-browser', 'google-chrome']
  .flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)))
  .find(existsSync);

export const browserPath = process.env.CHROMIUM ?? onPath;

/** Starts the sandbox as `npm start` does, and opens its page. */
export async function openSandbox() {
  const demo = spawn(process.execPath, ['infra/bin.js', 'demo', '--no-open', '--port', '0'], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const [line] = await once(createInterface({ input: demo.stdout }), 'line');
  const args = ['--disable-background-networking', '--disable-component-update', '--disable-sync', '--disable-quic'];
  const browser = await chromium.launch({ executablePath: browserPath, args });
  const page = await browser.newPage({ viewport: { width: 1360, height: 860 } });
  page.setDefaultTimeout(60_000);
  await page.goto(/http:\S+/.exec(line)[0]);
  // The page is drawn once its first state has come.
  await page.getByRole('radio').first().waitFor({ state: 'attached' });

  return {
    page,
    conversation: page.getByRole('log', { name: 'Conversation' }),
    dialog: page.getByRole('dialog'),
    actAs: (name) => page.getByRole('radio', { name: new RegExp(`^${name}`) }).check(),
    open: (name) => page.getByRole('button', { name: new RegExp(`^${name}`) }).click(),
    async type(text) {
      await page.getByRole('textbox', { name: 'Message' }).fill(text);
      await page.keyboard.press('Enter');
    },
    async close() {
      await browser.close();
      demo.kill();
      await once(demo, 'exit');
    },
  };
}
