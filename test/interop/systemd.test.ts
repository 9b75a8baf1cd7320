import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';

function analyze(...args: string[]) {
  return spawnSync('systemd-analyze', [...args, 'config/systemd/lapb-gateway.service'], { encoding: 'utf8' });
}

test('systemd finds nothing to say about the unit', () => {
  expect(analyze('verify')).toMatchObject({ status: 0, stdout: '', stderr: '' });
});

test('systemd rates its exposure at 2 of 10 or less', () => {
  const { status, stdout } = analyze('security', '--offline=true', '--threshold=20');
  expect(status, stdout).toBe(0);
});
