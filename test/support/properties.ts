import fc from 'fast-check';

// One seed, so that a failure repeats. FUZZ_SEED and FUZZ_RUNS look further.
fc.configureGlobal({ seed: Number(process.env.FUZZ_SEED ?? 2402), numRuns: Number(process.env.FUZZ_RUNS ?? 300) });

const TRAPS = [
  '<!channel>',
  '@here',
  '<https://example.com|x>',
  '<@U1>',
  '&amp;',
  '&',
  '<',
  '>',
  '*',
  '`',
  '"',
  "'",
  '=',
  '+',
  '-',
  '@',
  ';',
  ',',
  '\\',
  '\n',
  '\r',
  '\t',
  ' ',
  '\u202e',
  '\ud83d',
  '🔴',
  '--csv',
];

export const hostileText = fc
  .array(fc.oneof(fc.constantFrom(...TRAPS), fc.string(), fc.string({ unit: 'binary', maxLength: 4 })), {
    maxLength: 8,
  })
  .map((parts) => parts.join(''));

export const longHostileText = fc.oneof(
  { weight: 5, arbitrary: hostileText },
  { weight: 1, arbitrary: fc.tuple(hostileText, fc.nat(600)).map(([text, times]) => text.repeat(times)) },
);

export { fc };
