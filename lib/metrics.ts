import { Metrics, MetricUnit } from '@aws-lambda-powertools/metrics';

export const METRICS_NAMESPACE = 'AstraChatOps';

export type Metric = 'JobsDone' | 'JobsFailed' | 'ChangesSucceeded' | 'ChangesRolledBack' | 'NeedsAttention';

/** Counts through CloudWatch's embedded format, which is a log line and no call. The one dimension is `service`. */
export function createCounter(service: string): (metric: Metric) => void {
  const metrics = new Metrics({ namespace: METRICS_NAMESPACE, serviceName: service });
  return (metric) => metrics.addMetric(metric, MetricUnit.Count, 1).publishStoredMetrics();
}
