import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { joinerStory, leaverStory } from '../browser/joiner-story.ts';
import { restoreStory } from '../browser/restore-story.ts';
import { browserPath, openSandbox } from '../support/browser.ts';

describe.skipIf(!browserPath)('the sandbox page (needs Chromium on PATH, or CHROMIUM)', () => {
  let chat: Awaited<ReturnType<typeof openSandbox>>;
  beforeAll(async () => {
    chat = await openSandbox();
  });
  afterAll(() => chat?.close());

  test('a newcomer types /astra clusters and drills down', async () => {
    const { page, conversation, type } = chat;
    await expect.poll(() => page.locator('body').innerText(), { timeout: 60_000 }).toMatch(/simulation/i);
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

  test('a newcomer asks to join, an admin reviews it, the card ticks, and the password shows once', async () => {
    const { page, conversation, dialog } = chat;
    const seen = {};
    await joinerStory(chat, async (sight) => {
      seen[sight] = await page.locator('body').innerText();
    });
    expect(seen['join-review']).toMatch(/joined the payments team[\s\S]*3\. Set a generated password/);
    expect(seen['join-done']).toMatch(/✅ Create the user[\s\S]*✅ Bind[\s\S]*✅ Set a generated/);
    for (const expected of [/^[A-Z][a-z]\d[-+=%]\S{20}$/, /already been shown/]) {
      await conversation.getByRole('button', { name: 'Reveal password' }).click();
      await dialog.getByText(expected).waitFor();
      await chat.page.keyboard.press('Escape');
      await dialog.waitFor({ state: 'hidden' });
    }
  });

  test('when they leave Slack, the admins hear of it and disable them', async () => {
    await leaverStory(chat);
    await chat.open('platform');
    await chat.type('/astra access review newcomer');
    expect(await chat.conversation.getByRole('row', { name: /newcomer@/ }).innerText()).toMatch(
      /deactivated\s+disabled/,
    );
  });

  test('a limited member backs up their app, and restores it with a teammate, who can go back', async () => {
    await restoreStory(chat);
    expect(await chat.conversation.innerText()).toMatch(
      /✅ Start the safety backup[\s\S]*✅ Overwrite payments[\s\S]*Approved by @Sample Teammate/,
    );
    await chat.conversation.getByRole('button', { name: 'Go back to before this restore' }).click();
    await chat.dialog.getByLabel('Restore from').waitFor();
    expect(await chat.dialog.getByLabel('Restore from').locator('option:checked').innerText()).toContain(
      'before-restore',
    );
    await chat.page.keyboard.press('Escape');
  });

  test('the channel hears when a group member signs in, and when they leave', async () => {
    await chat.open('astra-alerts');
    await chat.open('A group member signs in');
    expect(await chat.conversation.getByRole('article').filter({ hasText: 'arrived' }).innerText()).toContain(
      'intern@example.com',
    );
    await chat.open('They leave the directory');
    expect(await chat.conversation.getByRole('article').filter({ hasText: 'left' }).innerText()).toContain(
      'intern@example.com',
    );
  });

  test('another person gets another answer', async () => {
    await chat.actAs('Sample Guest');
    await chat.open('platform');
    await chat.type('/astra clusters');
    expect(await chat.conversation.getByText('only full members').innerText()).toContain('a guest');
    expect(await chat.conversation.getByRole('row').count()).toBe(0);
  });
});
