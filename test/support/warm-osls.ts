import { fork } from 'node:child_process';
import { osls } from '../../infra/deploy/osls.ts';

const inNewProcess = osls.run;
let host = null;

/**
 * Most of a run of osls goes on loading it. Until the returned function is called, the real osls runs again and again
 * in one process, which serves every test file of this worker.
 */
export function keepOslsWarm() {
  osls.run = (invocation, onLine) =>
    new Promise((resolve, reject) => {
      host ??= fork(new URL('warm-osls-host.cjs', import.meta.url), [osls.path], { execArgv: ['--no-opt'] });
      const died = () => {
        host = null;
        reject(new Error('The process that holds osls ended.'));
      };
      host.once('exit', died).once('message', ({ printed, status }) => {
        host.off('exit', died);
        for (const line of printed.trimEnd().split('\n')) onLine(line);
        resolve(status);
      });
      host.send(invocation);
    });
  return () => Object.assign(osls, { run: inNewProcess });
}
