/** Follows a newcomer from their first refusal to their password. `look` is called at each sight worth a screenshot. */
export async function joinerStory({ page, conversation, dialog, actAs, open, type }, look = async (_name) => {}) {
  async function openDm() {
    await open('Astra app');
    await page.getByRole('tab', { name: 'Messages' }).click();
  }

  await actAs('Sample Newcomer');
  await open('platform');
  await type('/astra apps');
  await conversation.getByRole('button', { name: 'Ask to join' }).waitFor();
  await look('refused');
  await conversation.getByRole('button', { name: 'Ask to join' }).click();
  await dialog.getByLabel('Role', { exact: true }).selectOption({ label: 'member' });
  await dialog.getByLabel('Namespaces').fill('payments-api, payments-db');
  await dialog.getByLabel('Reason').fill('I have joined the payments team');
  await dialog.getByLabel('Approver').selectOption({ label: 'Sample Admin' });
  await look('join');
  await dialog.getByRole('button', { name: 'Request' }).click();
  await dialog.waitFor({ state: 'hidden' });

  await actAs('Sample Admin');
  await openDm();
  await conversation.getByRole('button', { name: 'Review' }).waitFor();
  await look('join-dm');
  await conversation.getByRole('button', { name: 'Review' }).click();
  await dialog.getByRole('radio', { name: 'Approve' }).check();
  await look('join-review');
  await dialog.getByRole('button', { name: 'Submit' }).click();
  await open('astra-approvals');
  await conversation.getByRole('article').filter({ hasText: 'join as member' }).getByText('Done.').waitFor();
  await look('join-done');

  await actAs('Sample Newcomer');
  await openDm();
  await conversation.getByRole('button', { name: 'Reveal password' }).waitFor();
  await look('joined');
}

/** Goes on from there: they leave Slack, and are disabled. */
export async function leaverStory({ conversation, dialog, actAs, open }, look = async (_name) => {}) {
  await actAs('Sample Admin');
  await open('astra-alerts');
  await open('Sample Newcomer leaves Slack');
  const disable = conversation.getByRole('button', { name: 'Disable newcomer@example.com' });
  await disable.waitFor();
  await look('leaver');
  await disable.click();
  await dialog.getByRole('button', { name: 'Request' }).click();
  await dialog.waitFor({ state: 'hidden' });

  await actAs('Sample Second Admin');
  await open('astra-approvals');
  const card = conversation.getByRole('article').filter({ hasText: 'Disable newcomer@example.com' });
  await card.getByRole('button', { name: 'Approve' }).click();
  await card.getByText('Done.').waitFor();
  await look('disabled');
}
