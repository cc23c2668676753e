import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { build } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { ROOT } from '../../infra/build/bundle.ts';
import { execute, tool } from '../support/tool.ts';

const URL = 'https://abc123.execute-api.eu-west-1.amazonaws.com/slack/events';
const bin = (...args) => execute(process.execPath, [join(ROOT, 'infra/bin.js'), ...args]);
const manifest = async (...args) => JSON.parse((await tool(['manifest', ...args])).out);

describe('the executable', () => {
  test('prints its version and its help, and exits with 2 for what it does not know', async () => {
    const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json')));
    expect(await bin('--version')).toEqual({ status: 0, out: `${version}\n`, err: '' });
    expect(await bin('--help')).toMatchObject({
      status: 0,
      out: expect.stringMatching(/demo.*setup.*doctor.*manifest/s),
    });
    expect(await bin('deplyo')).toMatchObject({
      status: 2,
      out: '',
      err: expect.stringContaining('"deplyo" is not a'),
    });
  });

  test('exits with 1 when the demo refuses the command', async () => {
    expect(await tool(['demo', '--run', 'doctor', '--as', 'viewer'])).toMatchObject({
      status: 1,
      out: expect.stringContaining('needs the admin role'),
    });
  });

  test.each(['demo', 'try', 'setup', 'doctor', 'manifest'])('%s --help lists exactly its options', async (command) => {
    const { status, out } = await tool([command, '--help']);
    const source = readFileSync(join(ROOT, `infra/cli/${command}.ts`), 'utf8');
    const options = [...source.matchAll(/([\w-]+)'?: \{ type: '(?:string|boolean)'[ ,]/g)].map(([, name]) => name);
    expect(status).toBe(0);
    expect([...out.matchAll(/^ {2}--([\w-]+)/gm)].map(([, name]) => name).sort()).toEqual(options.sort());
  });

  test.each([
    [[], 'Usage:'],
    [['constructor'], 'is not a command'],
    [['setup', '--force'], "'--force'"],
    [['doctor', 'prod'], "'prod'"],
    [['demo', '--as', 'nobody'], '--as takes one of'],
    [['demo', '--port', 'http'], '--port takes a number'],
    [['manifest', '--url'], '--url'],
    [['manifest', '--url', 'http://example.com'], 'an https URL'],
    [['manifest', '--socket-mode', '--url', URL], 'has no URL'],
    [['manifest', '--url', ''], 'an https URL'],
  ])('%j is a usage error', async (args, message) => {
    expect(await tool(args)).toMatchObject({ status: 2, out: '', err: expect.stringContaining(message) });
  });

  test('loads neither the sandbox nor an AWS client for help, the version or the manifest', async () => {
    const { metafile } = await build({
      absWorkingDir: ROOT,
      entryPoints: ['infra/cli/main.ts'],
      external: ['./demo.ts', './try.ts', './setup.ts', './doctor.ts'],
      bundle: true,
      metafile: true,
      write: false,
      platform: 'node',
      format: 'esm',
    });
    const loaded = Object.keys(metafile.inputs);
    expect(loaded).toContain('infra/setup/manifest.ts');
    expect(loaded.filter((path) => /^sandbox|@aws|@slack/.test(path))).toEqual([]);
    const eager = metafile.inputs['infra/cli/run.ts'].imports.filter(({ kind }) => kind !== 'dynamic-import');
    expect(eager.filter(({ path }) => /demo|try|setup|doctor/.test(path))).toEqual([]);
  });
});

describe('the manifest', () => {
  test('takes its command and its names from SLASH_COMMAND', async () => {
    const second = { SLASH_COMMAND: '/astra-dr' };
    expect(JSON.parse((await tool(['manifest', '--url', URL], second)).out)).toMatchObject({
      display_information: { name: 'Astra-dr' },
      features: { bot_user: { display_name: 'Astra-dr' }, slash_commands: [{ command: '/astra-dr' }] },
    });
    expect((await tool(['manifest'], second)).err).toContain('For `/astra-dr` and');
    expect(await tool(['manifest'], { SLASH_COMMAND: 'dr' })).toMatchObject({ status: 2, out: '' });
  });

  test('without a URL has the scopes, and nothing that Slack wants a URL for', async () => {
    const [first, final] = [await manifest(), await manifest('--url', URL)];
    expect(JSON.stringify(first)).not.toMatch(/url|slash_commands|interactivity|event_subscriptions/);
    expect(first.oauth_config).toEqual(final.oauth_config);
  });

  test('with a URL has the command, interactivity, type-ahead, events and both tabs', async () => {
    expect(await manifest('--url', URL)).toMatchObject({
      features: {
        slash_commands: [{ command: '/astra', url: URL, should_escape: true }],
        app_home: { home_tab_enabled: true, messages_tab_enabled: true, messages_tab_read_only_enabled: false },
      },
      settings: {
        interactivity: { is_enabled: true, request_url: URL, message_menu_options_url: URL },
        event_subscriptions: { request_url: URL, bot_events: ['app_home_opened', 'message.im'] },
      },
    });
  });

  test('for Socket Mode is the whole app without its URLs', async () => {
    const bare = JSON.parse(
      JSON.stringify(await manifest('--url', URL), (_, value) => (value === URL ? undefined : value)),
    );
    expect(await manifest('--socket-mode')).toEqual({
      ...bare,
      settings: { ...bare.settings, socket_mode_enabled: true },
    });
  });

  test("adds the route to an API's bare address, and leaves other addresses alone", async () => {
    const urlFor = async (typed) => (await manifest('--url', typed)).settings.interactivity.request_url;
    expect(await urlFor(URL.replace('/slack/events', ''))).toBe(URL);
    expect(await urlFor('https://bot.example.com/')).toBe('https://bot.example.com/');
  });

  const schema = process.env.SLACK_MANIFEST_SCHEMA;
  test.skipIf(!schema)("passes Slack's schema, which refuses a wrong one (needs SLACK_MANIFEST_SCHEMA)", async () => {
    const validate = new Ajv({ strict: false, validateFormats: false, unicodeRegExp: false }).compile(
      JSON.parse(readFileSync(schema, 'utf8')),
    );
    const problemsOf = (each) => (validate(each) ? [] : validate.errors);
    const final = await manifest('--url', URL);
    expect([await manifest(), await manifest('--socket-mode'), final].map(problemsOf)).toEqual([[], [], []]);
    expect(problemsOf({ ...final, settings: { interactivity: { enabled: true } } })).not.toEqual([]);
  });
});
