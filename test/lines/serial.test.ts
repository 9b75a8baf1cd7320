import { execFileSync } from 'node:child_process';
import { chmodSync, readdirSync, realpathSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SerialPort } from 'serialport';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Line } from '../../src/lines/line.js';
import { Port } from '../../src/lines/port.js';
import { link } from '../config/support.js';
import { bytesOf, lineOf } from '../framing/harness.js';
import { onCleanUp } from '../support/cleanup.js';
import { TestGateway, cli, temporaryFolder } from '../support/gateway.js';
import { until } from '../support/until.js';
import { ECHO, device, faultsOf, linesUp, logsOf } from './support.js';

const settingsOf = (path: string) =>
  execFileSync('stty', ['-a', '-F', path], { encoding: 'utf8' }).split(/[\s;]+/);

function serial(path: string, line = {}, more = {}) {
  return { line: { type: 'serial', path, ...line }, service: ECHO, ...more };
}

// A pseudo-terminal clears the bit that turns parity on, and keeps the one that makes it odd.
test('speed, parity, stop bits and flow control are set on the port', async () => {
  const folder = temporaryFolder();
  const cases = {
    plain: [{}, '9600 cs8 -parodd -cstopb -crtscts -ixon -ixoff -echo -icanon -opost clocal'],
    odd: [{ speed: 19200, parity: 'odd', stop_bits: 2 }, '19200 parodd cstopb'],
    rtscts: [{ flow_control: 'rtscts', parity: 'even' }, 'crtscts -parodd -ixon'],
    xonxoff: [{ flow_control: 'xonxoff' }, 'ixon ixoff -ixany -crtscts'],
  } as const;
  for (const name of Object.keys(cases)) device(join(folder, name));
  const links = Object.entries(cases).map(([name, [line]]) => [name, serial(`./${name}`, line)]);
  await linesUp(await TestGateway.start({ links: Object.fromEntries(links) }, { folder }));

  for (const [name, [, words]] of Object.entries(cases)) {
    expect(settingsOf(join(folder, name))).toEqual(expect.arrayContaining(words.split(' ')));
  }
});

test('XOFF holds our frames until XON, and neither is ever sent as data', async () => {
  const folder = temporaryFolder();
  const framing = lineOf('async', { xonxoff: true });
  const [bytes, frames]: [number[], string[]] = [[], []];
  const port = device(
    join(folder, 'tty'),
    (heard) => (bytes.push(...heard), frames.push(...framing.decode(heard))),
  );
  const links = { a: serial('./tty', { flow_control: 'xonxoff' }, { start: 'wait', t1: '60s' }) };
  const gateway = await TestGateway.start({ links }, { folder });
  await linesUp(gateway);

  port.write(Buffer.concat([Buffer.of(0x13), framing.encode(bytesOf('03 3f'))]));
  await gateway.up();
  port.write(framing.encode(bytesOf('03 00 11 13')));
  await expect.poll(() => gateway.metric('lapb_frames_sent_total', { frame_type: 'i' })).toBe(1);
  expect(bytes).toEqual([]);
  port.write(Buffer.of(0x11));

  await expect.poll(() => frames).toEqual(expect.arrayContaining(['03 73', '01 20 11 13']));
  expect(bytes.filter((byte) => byte === 0x11 || byte === 0x13)).toEqual([]);
});

test('check refuses xonxoff with x25-asy, also when one of them comes from the defaults', async () => {
  const file = join(temporaryFolder(), 'gateway.json');
  const defaults = { line: { type: 'serial', flow_control: 'xonxoff' } };
  writeFileSync(file, JSON.stringify({ defaults, links: { a: serial('./tty', { framing: 'x25-asy' }) } }));
  const { code, stdout, stderr } = await cli(['check', file]);
  expect(code).toBe(78);
  expect(stdout + stderr).toMatch(/gateway\.json:1:\d+: .*x25-asy framing cannot keep XON and XOFF out/);
});

test('a device that cannot be used is named with its remedy, and the gateway starts', async () => {
  const folder = temporaryFolder();
  for (const name of ['forbidden', 'modemless']) device(join(folder, name));
  chmodSync(realpathSync(join(folder, 'forbidden')), 0);
  writeFileSync(join(folder, 'file'), '');
  const links = {
    missing: serial('./missing'),
    forbidden: serial('./forbidden'),
    file: serial('./file'),
    modemless: serial('./modemless', { carrier: true }),
  };
  // Root may open anything, unless it gives that up.
  const wrapper = process.getuid!() === 0 ? ['setpriv', '--bounding-set=-dac_override'] : [];
  const gateway = await TestGateway.start({ links }, { folder, wrapper });

  await gateway.logged(/cannot open .*missing: there is no such device: plug it in/, 'missing');
  await gateway.logged(/cannot open .*forbidden: permission denied: .*dialout/, 'forbidden');
  await gateway.logged(/cannot open .*file: it is not a serial port/, 'file');
  await gateway.logged(/modem lines cannot be read: set carrier: false/, 'modemless');
  for (const name of Object.keys(links)) expect(await faultsOf(gateway, name)).toEqual(['line_down']);

  chmodSync(realpathSync(join(folder, 'forbidden')), 0o600);
  await gateway.logged(/^Line up/, 'forbidden');
  expect(logsOf(gateway, 'missing', /./)).toHaveLength(1);
});

test('a port that another program has locked keeps its settings, and is taken once it is free', async () => {
  const folder = temporaryFolder();
  const path = join(folder, 'tty');
  device(path);
  const other = await SerialPort.binding.open({ path, baudRate: 1200, stopBits: 2 });
  onCleanUp(() => other.isOpen && other.close());
  const gateway = await TestGateway.start({ links: { a: serial(path) } }, { folder });

  await gateway.logged(/another program has the port: stop it/);
  expect(settingsOf(path)).toEqual(expect.arrayContaining(['1200', 'cstopb']));
  await other.close();
  await linesUp(gateway);
  await expect(SerialPort.binding.open({ path, baudRate: 1200 })).rejects.toThrow(/lock/);
});

test('a device that comes and goes leaves no descriptor behind', async () => {
  const folder = temporaryFolder();
  const gateway = await TestGateway.start({ links: { a: serial('./tty') } }, { folder });
  const descriptors = () => readdirSync(`/proc/${gateway.child.pid}/fd`).length;
  await gateway.logged(/no such device/);
  const before = descriptors();
  for (const round of [1, 2, 3]) {
    const port = device(join(folder, 'tty'));
    await until(() => logsOf(gateway, 'a', /^Line up/).length === round);
    port.close();
    await until(() => logsOf(gateway, 'a', /device has gone/).length === round);
  }
  await expect.poll(descriptors).toBeLessThanOrEqual(before);
});

test('with a driver that has modem lines and picks its own speed, carrier is followed and the speed named', async () => {
  const path = join(temporaryFolder(), 'tty');
  device(path);
  const modem = { dcd: false };
  vi.spyOn(Port.prototype, 'hasCarrier').mockImplementation(async () => modem.dcd);
  vi.spyOn(Port.prototype, 'speed').mockResolvedValue(57_600);
  onTestFinished(() => void vi.restoreAllMocks());
  const events: string[] = [];
  const note = (text = 'up') => void events.push(text);
  const config = link({ line: `{ type: serial, path: ${path}, speed: 64000, carrier: true }` }).line;
  const line = new Line(config, { up: note, down: note, warning: note, data() {}, written() {} });
  onCleanUp(() => line.close());

  await line.tried;
  modem.dcd = true;
  await until(() => line.isUp);
  modem.dcd = false;
  await until(() => !line.isUp);

  const expected = [/runs at 57600 bit\/s, not 64000/, /no carrier/, /^up$/, /no carrier/];
  expect(events).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
});

test('a port that is opened again and again leaves no handle in the event loop', async () => {
  const path = join(temporaryFolder(), 'tty');
  device(path);
  const config = link({ line: `{ type: serial, path: ${path} }` }).line;
  const handles = () => (process.report.getReport() as any).libuv.length;
  const before = handles();

  for (let round = 0; round < 20; round++) {
    const line = new Line(config, { up() {}, down() {}, data() {}, written() {} });
    await line.tried;
    expect(line.isUp).toBe(true);
    await line.close();
  }

  await expect.poll(handles).toBeLessThanOrEqual(before);
});
