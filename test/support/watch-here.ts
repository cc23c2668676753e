import { createSignedAws, PATIENT } from '../../lib/aws/signed-http.ts';
import { catalogue } from '../../lib/commands/catalogue.ts';
import { readConfig } from '../../lib/config.ts';
import { createServices } from '../../lib/create-services.ts';
import { httpIn } from '../../lib/http.ts';
import { createLog } from '../../lib/log.ts';
import { MINUTE } from '../../lib/time.ts';
import { createWatcher } from '../../lib/watch/watcher.ts';

/** One run of the watcher's source in this process, with a function's variables. Starting its bundle takes far longer. */
export function watchHere({ options: { environment, onLog } }) {
  const httpFor = httpIn(environment);
  const aws = createSignedAws(environment, httpFor(), PATIENT);
  const services = createServices(readConfig(environment, catalogue), aws, createLog('watcher', onLog), { httpFor });
  return createWatcher(services)({}, { getRemainingTimeInMillis: () => MINUTE });
}
