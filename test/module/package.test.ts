// The library as a program imports it: by the package's name, from the build.
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import * as library from '../../src/index.js';

const root = new URL('../..', import.meta.url);
const page = readFileSync(new URL('docs/library.md', root), 'utf8');
const blockOf = (language: string): string => page.split(`\`\`\`${language}\n`)[1].split('```')[0];

async function outputOf(program: string): Promise<string> {
  const args = ['--input-type=module', '--eval', program];
  return (await promisify(execFile)(process.execPath, args, { cwd: root })).stdout;
}

test('the example in the reference prints what it says, and its process ends', async () => {
  expect(await outputOf(blockOf('js'))).toBe(blockOf('text'));
});

test('importing it loads no native code', async () => {
  const addonsOf = async (name: string): Promise<string[]> => {
    const loaded = await outputOf(`
      await import('${name}');
      process.report.excludeNetwork = true;
      console.log(process.report.getReport().sharedObjects.join('\\n'));`);
    return loaded.split('\n').filter((path) => path.endsWith('.node'));
  };
  expect(await addonsOf('lapb-gateway')).toEqual([]);
  expect(await addonsOf('serialport'), 'the same look finds an addon').not.toEqual([]);
});

test("the constants have Linux's values, here and in the reference", () => {
  const { LapbModule: _, ...constants } = library;
  expect(constants).toEqual({
    LAPB_OK: 0,
    LAPB_BADTOKEN: 1,
    LAPB_INVALUE: 2,
    LAPB_CONNECTED: 3,
    LAPB_NOTCONNECTED: 4,
    LAPB_REFUSED: 5,
    LAPB_TIMEDOUT: 6,
    LAPB_NOMEM: 7,
    NET_RX_SUCCESS: 0,
    NET_RX_DROP: 1,
    LAPB_STANDARD: 0,
    LAPB_EXTENDED: 1,
    LAPB_SLP: 0,
    LAPB_MLP: 2,
    LAPB_DTE: 0,
    LAPB_DCE: 4,
    LAPB_STATE_0: 0,
    LAPB_STATE_1: 1,
    LAPB_STATE_2: 2,
    LAPB_STATE_3: 3,
    LAPB_STATE_4: 4,
  });
  for (const [name, value] of Object.entries(constants)) expect(page).toContain(`\`${name}\` ${value}`);
});
