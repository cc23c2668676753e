export const percentile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.max(0, Math.ceil(values.length * share) - 1)];
export const median = (values) => percentile(values, 0.5);
export const ms = (value) => `${value < 100 ? value.toFixed(1) : Math.round(value)} ms`;
export const megabytes = (bytes) => `${Math.round(bytes / 1e6)} MB`;

export async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export const figure = (measure, result, target, holds) => ({ measure, result, target, holds });
