import { copyFileSync, cpSync, existsSync, linkSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../infra/build/bundle.ts';

/**
 * Gives a folder the checkout's copy of each package that the lockfile has for production, so that npm has nothing to
 * fetch or unpack. npm still removes whatever the installed package does not depend on.
 */
export function seedDependencies(folder) {
  const { packages } = JSON.parse(readFileSync(join(ROOT, 'package-lock.json'), 'utf8'));
  for (const [path, { dev, devOptional, bin = {} }] of Object.entries(packages)) {
    if (!path || dev || devOptional || !existsSync(join(ROOT, path))) continue;
    linkPackage(join(ROOT, path), join(folder, path));
    // npm fetches a package again if one of its executables is missing.
    for (const name of Object.keys(bin)) {
      const link = path.replace(/(.*node_modules).*/, `$1/.bin/${name}`);
      cpSync(join(ROOT, link), join(folder, link), { verbatimSymlinks: true });
    }
  }
}

/** The packages nested in it have lines of their own in the lockfile. */
function linkPackage(from, to) {
  mkdirSync(to, { recursive: true });
  for (const entry of readdirSync(from, { withFileTypes: true })) {
    if (entry.name === 'node_modules') continue;
    (entry.isDirectory() ? linkPackage : linkFile)(join(from, entry.name), join(to, entry.name));
  }
}

function linkFile(from, to) {
  try {
    linkSync(from, to);
  } catch {
    // The two are on different file systems.
    copyFileSync(from, to);
  }
}
