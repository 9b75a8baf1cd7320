import { Command } from 'commander';
import { fuzz } from './fuzz.js';
import { loadTarget, targetNames } from './target.js';

const isNumber = (word: string): boolean => /^\d+(e\d+)?$/.test(word);

const command = new Command('npm run fuzz --')
  .description(`Feeds each parser random and damaged input. Targets: ${targetNames.join(', ')}.`)
  .argument('[targets and count...]', 'by default every target, and 1e7 inputs each')
  .option('--seed <number>', 'replays a run (default: a new seed)')
  .parse();

const named = command.args.filter((word) => !isNumber(word));
const count = Number(command.args.find(isNumber) ?? 1e7);
const seed: string = command.opts().seed ?? String(Date.now() % 1e9);
const unknown = named.find((name) => !targetNames.includes(name));
if (unknown) command.error(`There is no target ${unknown}. Choose from ${targetNames.join(', ')}.`);
if (!isNumber(seed)) command.error(`The seed must be a whole number, not ${seed}.`);

console.log(`Seed ${seed}, ${count} inputs a target`);
for (const name of named.length > 0 ? named : targetNames) {
  process.stdout.write(name.padEnd(20));
  const startMs = performance.now();
  try {
    const { accepted, growthBytes } = fuzz(await loadTarget(name), { seed: Number(seed), count });
    const seconds = Math.round((performance.now() - startMs) / 1000);
    console.log(`ok: ${accepted} accepted, ${Math.round(growthBytes / 1024)} KiB of growth, ${seconds} s`);
  } catch (error) {
    console.log('FAILED', error, `\nReplay: npm run fuzz -- ${name} ${count} --seed ${seed}`);
    process.exitCode = 1;
  }
}
