import { expect, test } from 'vitest';
import { admin, ask, astra, exported, HOUR } from '../../support/app.ts';

test.each([
  [20.5, /🟡.* 20\b/],
  [-1, /🔴.* 0\b/],
])('a licence that ends in %d days stands out', async (days, row) => {
  astra.setLicenseEnd(Date.now() + days * 24 * HOUR);
  expect(await ask(admin, 'licenses')).toMatch(row);
});

test("an evaluation that a licence has replaced is no trouble, and no licence's text is exported", async () => {
  const [real] = astra.state.licenses;
  astra.state.licenses.push({
    ...real,
    id: 'built-in',
    isEvaluation: 'true',
    validUntilTimestamp: '2020-01-01T00:00:00Z',
  });
  expect(await ask(admin, 'licenses')).toMatch(/⚪.*yes.*2020-01-01.*\n.*\n2 licenses/);
  expect(await exported(admin, 'licenses --json')).not.toContain(real.licenseText);
});
