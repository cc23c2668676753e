/** Follows the story to the restore's finished card. `look` is called at each sight worth a screenshot. */
export async function restoreStory({ page, conversation, dialog, actAs, open, type }, look = async (_name) => {}) {
  const card = (title) => conversation.getByRole('article').filter({ hasText: title });
  async function submit(name) {
    await dialog.getByRole('button', { name }).click();
    await dialog.waitFor({ state: 'hidden' });
  }
  /** A backup takes half a minute in the sandbox. */
  async function skipUntil(sight) {
    for (let skips = 0; skips < 300 && !(await sight.isVisible()); skips++) {
      await open('Skip 10 seconds');
      await page.waitForTimeout(100);
    }
    await sight.waitFor();
  }

  await actAs('Sample Limited Member');
  await open('platform');
  await type('/astra app payments');
  await card('can be recovered').waitFor();
  await look('app');
  await card('can be recovered').getByRole('button', { name: 'Back up', exact: true }).click();
  await submit('Run');
  await open('astra-approvals');
  await card('Back up payments').getByText('✅ Start').waitFor();
  for (let skips = 0; skips < 2; skips++) await open('Skip 10 seconds');
  await card('Back up payments').getByText(/\d+%/).waitFor();
  await look('progress');
  await skipUntil(card('Back up payments').getByText('Done.'));

  await open('platform');
  await type('/astra app restore');
  await dialog.getByLabel('App', { exact: true }).selectOption({ label: 'payments (prod-east)' });
  const nightly = dialog
    .getByLabel('Restore from')
    .locator('option', { hasText: /^daily.*\(backup/ })
    .first();
  await dialog.getByLabel('Restore from').selectOption({ label: await nightly.textContent() });
  await dialog.getByLabel('Reason').fill("This morning's migration damaged the ledger");
  await look('restore-form');
  await submit('Request');

  await actAs('Sample Teammate');
  await open('astra-approvals');
  await card('Restore payments').getByRole('button', { name: 'Review' }).click();
  await dialog.getByRole('radio', { name: 'Approve' }).check();
  await dialog.getByLabel('To approve, type payments').fill('payments');
  await look('restore-review');
  await submit('Submit');
  await skipUntil(card('Restore payments').getByText('Done.'));
  await look('restored');
}
