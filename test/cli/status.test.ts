import { describe, expect, test } from 'vitest';
import { numbered } from '../support/client.js';
import { TestGateway, ptyPair } from '../support/gateway.js';
import { until } from '../support/until.js';
import { lastScreen, launch, scriptedDce } from './support.js';

const unplugged = { line: { type: 'serial', path: './unplugged' }, service: { type: 'echo' } };

async function withPeer(more = {}) {
  const peer = await scriptedDce();
  const config = { links: { east: { line: peer.line, service: { type: 'echo' }, ...more } } };
  const gateway = await TestGateway.start(config);
  await gateway.up();
  return { peer, gateway, config };
}

describe('status', () => {
  test('lists the worst link first, with its fault in words, and has JSON for programs', async () => {
    const gateway = await TestGateway.start({ workers: 1, links: { ...ptyPair('x'), gone: unplugged } });
    await gateway.up('xa', 'xb');

    expect((await gateway.cli('status')).stdout.split('\n')).toEqual([
      '2 of 3 links up, 1 down',
      '',
      expect.stringMatching(/^LINK +STATE +SENT +RECEIVED +RETRANSMITS +REJS +N2 FAILURES$/),
      expect.stringMatching(/^gone +disconnected +0 bit\/s +0 bit\/s +0 +0 +0$/),
      expect.stringMatching(/^ {2}line_down: Cannot open .*unplugged: .*plug it in/),
      expect.stringMatching(/^xa +connected /),
      expect.stringMatching(/^xb +connected /),
      '',
    ]);
    expect(JSON.parse((await gateway.cli('status', '--json')).stdout).links).toMatchObject([
      { name: 'xa', state: 'connected', fault: null, worker: 0 },
      { name: 'xb', state: 'connected', fault: null, worker: 0 },
      { name: 'gone', state: 'disconnected', fault: 'line_down', worker: 0 },
    ]);
  });

  test('shows one link in full, and suggests a name', async () => {
    const gateway = await TestGateway.start({ links: ptyPair('line') });
    const [near, far] = [await gateway.client('linea'), await gateway.client('lineb')];
    near.send(numbered(5));
    far.send(numbered(2));
    await until(async () => (await gateway.metric('lapb_payload_sent_bytes_total')) === 7 * 131);

    const { stdout } = await gateway.cli('status', 'linea');
    expect(stdout).toMatch(/^Link +linea, DCE, modulo 8/);
    expect(stdout).toMatch(/^Sequence +V\(S\) 5, V\(R\) 2, V\(A\) 5, 0 unacknowledged$/m);
    expect(stdout).toMatch(/^Timers +T1 off/m);
    expect(stdout).toMatch(/^Service +messages, .*client connected$/m);
    expect(await gateway.cli('status', 'lnea')).toMatchObject({
      code: 1,
      stderr: 'There is no link "lnea". Did you mean "linea"?\n',
    });
  });

  test('shows the last FRMR', async () => {
    const { peer, gateway } = await withPeer();
    peer.send('03a1');
    await until(() => peer.heard.some((frame) => frame.startsWith('0387')));
    expect((await gateway.cli('status', 'east')).stdout).toMatch(/^Last FRMR +sent: .*N\(R\)/m);
  });

  test('--watch follows changes: a screen that fits a terminal, or a line of JSON', async () => {
    const links = Object.assign(
      {},
      ...Array.from({ length: 15 }, (_, index) => ptyPair(`a-longer-name${index}`)),
    );
    const gateway = await TestGateway.start({ links });
    const watch = ['status', '--watch', '--socket', gateway.socket];
    const [screen, json] = [launch(watch, { terminal: true }), launch([...watch, '--json'])];
    await screen.printed(/30 of 30 links up/);

    await gateway.cli('link', 'down', 'a-longer-name3a');

    await until(() => lastScreen(screen.text()).some((line) => line.startsWith('  refused: ')));
    const lines = lastScreen(screen.text());
    expect(lines).toHaveLength(23);
    expect(lines.filter((line) => line.length > 80)).toEqual([]);
    expect(lines.at(-1)).toMatch(/and \d+ more/);
    expect(await screen.stop()).toBe(0);
    expect(JSON.parse((await json.printed(/^(.*"enabled":false.*)\n/m))[1]).links).toHaveLength(30);
    await gateway.stop();
    expect(await json.exited).toBe(1);
  });
});

describe('link', () => {
  test('down sends DISC, refuses SABM, ignores DM, shows no fault and outlasts a reload', async () => {
    const { peer, gateway, config } = await withPeer();

    expect((await gateway.cli('link', 'down', 'east')).code).toBe(0);
    await until(async () => (await gateway.link('east')).state === 'disconnected');
    expect(peer.heard.splice(0).at(-1)).toBe('0153');
    const changed = { links: { east: { ...config.links.east, n2: 3 } } };
    expect((await gateway.reload(changed)).changes.restarted).toEqual(['east']);
    peer.send('010f');
    peer.send('033f');

    await expect.poll(() => peer.heard).toEqual(['031f']);
    expect(await gateway.link('east')).toMatchObject({ state: 'disconnected', enabled: false, fault: null });
    expect((await gateway.scrape()).find('lapb_link_fault')).toEqual([]);
    expect((await gateway.cli('status')).stdout).toMatch(/^east +taken down/m);
    expect(await gateway.cli('link', 'reset', 'east')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('down on purpose'),
    });

    await gateway.cli('link', 'up', 'east');
    await gateway.up();
  });

  test('reset sends SABM, and is counted', async () => {
    const { peer, gateway } = await withPeer();
    peer.heard.length = 0;
    expect((await gateway.cli('link', 'reset', 'east')).code).toBe(0);
    await expect.poll(() => peer.heard[0]).toBe('013f');
    await gateway.up();
    expect(await gateway.metric('lapb_link_resets_total')).toBe(1);
  });
});
