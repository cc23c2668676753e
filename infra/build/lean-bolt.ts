import { fileURLToPath } from 'node:url';
import type { Plugin } from 'esbuild';

const DEFERRED = fileURLToPath(new URL('runtime/deferred.ts', import.meta.url));

/** What the slack function gets of Slack's packages. Importing anything else from them fails the build. */
const MODULES: Record<string, string> = {
  // Bolt's index loads Express, OAuth, Socket Mode and five receivers.
  '@slack/bolt': "export { default as App } from '@slack/bolt/dist/App.js';",
  // `App` turns to these only when it is given no receiver.
  './receivers/HTTPReceiver': '',
  './receivers/SocketModeReceiver': '',
  // `App` makes a client as it starts, though most requests are answered without a call to Slack. Its name in
  // the user agent is not worth loading `node:os` for.
  '@slack/web-api': `
    import { deferred } from ${JSON.stringify(DEFERRED)};
    export { WebAPIHTTPError, WebAPIPlatformError, WebAPIRateLimitedError } from '@slack/web-api/dist/errors.js';
    export const addAppMetadata = () => {};
    export { LogLevel } from '@slack/web-api/dist/logger.js';
    export const WebClient = deferred(() => require('./web-client.js').WebClient);`,
  'web-client': "export { WebClient } from '@slack/web-api/dist/WebClient.js';",
};

export const LEAN_BOLT_PARTS = { 'web-client': 'web-client' };

export const leanBolt: Plugin = {
  name: 'lean-bolt',
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\/web-client\.js$/, namespace: 'slack' }, ({ path }) => ({ path, external: true }));
    bundler.onResolve({ filter: new RegExp(`^(${Object.keys(MODULES).join('|')})$`) }, ({ path }) => ({
      path,
      namespace: 'slack',
    }));
    bundler.onLoad({ filter: /./, namespace: 'slack' }, ({ path }) => ({
      contents: MODULES[path],
      resolveDir: bundler.initialOptions.absWorkingDir,
    }));
  },
};
