import { Logger } from '@aws-lambda-powertools/logger';

type Facts = Record<string, string | number | boolean | undefined>;

/** Takes plain facts only, so that no payload or error object can carry a secret into a log. */
export type Log = {
  info(message: string, facts?: Facts): void;
  warn(message: string, facts?: Facts): void;
  error(message: string, facts?: Facts): void;
  with(facts: Facts): Log;
};

export function createLog(functionName: string): Log {
  const logger = new Logger({ serviceName: 'astra-chatops' });
  const carrying = (carried: Facts): Log => ({
    info: (message, facts) => logger.info(message, { ...carried, ...facts }),
    warn: (message, facts) => logger.warn(message, { ...carried, ...facts }),
    error: (message, facts) => logger.error(message, { ...carried, ...facts }),
    with: (facts) => carrying({ ...carried, ...facts }),
  });
  return carrying({ function: functionName });
}
