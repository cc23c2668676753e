import { spawn } from 'node:child_process';

/** Opens a page where there is a browser. The address is printed too, so a failure needs no word. */
export function openInBrowser(url: string): void {
  const openers: Record<string, string[]> = { darwin: ['open'], win32: ['rundll32', 'url.dll,FileProtocolHandler'] };
  const [opener = 'xdg-open', ...args] = openers[process.platform] ?? [];
  spawn(opener, [...args, url], { stdio: 'ignore', detached: true })
    .on('error', () => {})
    .unref();
}
