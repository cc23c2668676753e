// Test files share a process, to load the source once. Each finds it as the first did.
import { fileURLToPath } from 'node:url';
import { setClockOffset } from '../../sandbox/clock.ts';
import { unclosed } from './unclosed.ts';

const TESTS = fileURLToPath(new URL('..', import.meta.url)).replaceAll('\\', '/');
const LOADED_ONCE = /\/support\/(openapi|warm-osls|unclosed|fresh-process)\.ts$/;

await unclosed.pop()?.close();
setClockOffset(0);

// The modules under `test/` start an app and register hooks as they load, so each file evaluates them again.
// This is what `vi.resetModules` does, which cannot be told to spare the source.
for (const [id, module] of globalThis.__vitest_worker__.evaluatedModules.idToModuleMap) {
  if (id.startsWith(TESTS) && !LOADED_ONCE.test(id))
    Object.assign(module, { promise: undefined, exports: undefined, evaluated: false });
}
