import { execute } from './tool.ts';

async function find() {
  if (process.env.NODE_24) return process.env.NODE_24;
  if (process.version.startsWith('v24.')) return process.execPath;
  const { status, out } = await execute('npx', ['--yes', '--fetch-retries=0', 'node@24', '-p', 'process.execPath']);
  return status === 0 ? out.trim() : undefined;
}

/** The executable of Lambda's Node release, or nothing where npm cannot fetch it. */
export const node24 = await find();
