import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { browserPath, openSandbox } from '../support/browser.ts';

describe.skipIf(!browserPath)('the sandbox page (needs Chromium on PATH, or CHROMIUM)', () => {
  let chat: Awaited<ReturnType<typeof openSandbox>>;
  beforeAll(async () => {
    chat = await openSandbox();
  });
  afterAll(() => chat?.close());

  test('a newcomer types /astra clusters and drills down', async () => {
    const { page, conversation, type } = chat;
    expect(await page.locator('body').innerText()).toMatch(/simulation/i);
    await type('/astra clusters');
    expect(await conversation.getByRole('row', { name: /dr-site/ }).innerText()).toContain('failed');
    await conversation.getByRole('combobox', { name: 'Open cluster…' }).selectOption({ label: 'edge-01' });
    await conversation
      .getByRole('article')
      .filter({ hasText: 'In use: no' })
      .getByRole('button', { name: 'Namespaces' })
      .click();
    expect(await conversation.getByRole('row', { name: /telemetry/ }).innerText()).toContain('edge-01');
  });

  test('another person gets another answer', async () => {
    await chat.actAs('Sample Guest');
    await chat.type('/astra clusters');
    expect(await chat.conversation.getByText('only full members').innerText()).toContain('a guest');
    expect(await chat.conversation.getByRole('row').count()).toBe(0);
  });
});
