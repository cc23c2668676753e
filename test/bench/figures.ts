export const percentile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.max(0, Math.ceil(values.length * share) - 1)];
export const median = (values) => percentile(values, 0.5);
/** Where the true median lies with 95% confidence, whatever the distribution. */
export const intervalOfMedian = (values) =>
  [-1, 1].map((side) => percentile(values, Math.min(1, 0.5 + (side * 0.98) / Math.sqrt(values.length))));
export const ms = (value) => `${value < 100 ? value.toFixed(1) : Math.round(value)} ms`;
export const megabytes = (bytes) => `${Math.round(bytes / 1e6)} MB`;

export async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export const figure = (measure, result, target, holds) => ({ measure, result, target, holds });
