// Compiles the package, first installing its dependencies if this is a fresh clone.
import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

function run(command, ...args) {
  // Standard output stays clean for `npm pack --json`.
  const { status } = spawnSync(command, args, { stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

const compiler = 'node_modules/.bin/tsc';
if (!existsSync(compiler)) {
  run('npm', 'ci', '--include=dev', '--ignore-scripts', '--global=false', '--dry-run=false');
}
run(compiler);

chmodSync('dist/src/cli/main.js', 0o755);
