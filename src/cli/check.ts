import { loadConfig } from '../config/load.js';
import { formatProblem, printable } from '../config/problem.js';
import { Exit } from './exit.js';

export function check(file: string): number {
  const { config, problems } = loadConfig(file);
  for (const problem of problems) console.error(formatProblem(problem));
  if (!config) return Exit.badConfiguration;
  const count = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? '' : 's'}`;
  const warnings = problems.length > 0 ? `, ${count(problems.length, 'warning')}` : '';
  console.log(`${printable(file)} is good: ${count(config.links.length, 'link')}${warnings}.`);
  return Exit.ok;
}
