import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ComPortClient, type ComPortSettings } from '../../src/framing/telnet.js';
import { anyBytes, anySplit, bytesOf, check, hexOf, lend, split } from './harness.js';

const DO_COM_PORT = 'ff fd 2c';
const modemState = (state: string): string => `ff fa 2c 6b ${state} ff f0`;
const commands = (...bodies: string[]): string => bodies.map((body) => `ff fa 2c ${body} ff f0`).join(' ');
const SETTINGS_9600_8N1 = commands('01 00 00 25 80', '02 08', '03 01', '04 01', '05 01', '05 08', '05 0b');

function connect(settings: Partial<ComPortSettings> = {}) {
  const [data, sent, carrier]: [number[], number[], boolean[]] = [[], [], []];
  const client = new ComPortClient(
    { speed: 9600, parity: 'none', stopBits: 1, flowControl: 'none', ...settings },
    {
      data: (bytes) => data.push(...bytes),
      send: (bytes) => sent.push(...bytes),
      carrier: (on) => carrier.push(on),
    },
  );
  const drain = (bytes: number[]): string => hexOf(Uint8Array.from(bytes.splice(0)));
  client.start();
  return {
    client,
    greeting: drain(sent),
    hear(hex: string, sizes = [1]) {
      for (const piece of split(bytesOf(hex), sizes)) lend(piece, (bytes) => client.decode(bytes));
      return { data: drain(data), sent: drain(sent), carrier: carrier.splice(0) };
    },
  };
}

describe('negotiation', () => {
  test('it offers binary, no go-ahead and COM-PORT, and asks for the first two', () => {
    expect(connect().greeting).toBe('ff fb 00 ff fb 03 ff fb 2c ff fd 00 ff fd 03');
  });

  test("to ser2net's greeting it refuses echo and sends the settings", () => {
    const { hear } = connect();
    const greeting = 'ff fb 03 ff fd 03 ff fb 01 ff fe 01 ff fd 00 ff fb 00 ff fd 2c';
    expect(hear(greeting)).toEqual({ data: '', sent: `ff fe 01 ${SETTINGS_9600_8N1}`, carrier: [] });
    expect(hear(`ff fd 03 ${DO_COM_PORT}`).sent).toBe('');
  });

  test.each([
    ['an unknown request is refused', 'ff fd 18', 'ff fc 18'],
    ['an unknown offer is refused', 'ff fb ff', 'ff fe ff'],
    ['a refusal is not answered', 'ff fe 2c ff fc 00', ''],
    ['turning off what is off is not answered', 'ff fe 18 ff fc 18', ''],
    ['turning off what is on is confirmed once', 'ff fd 03 ff fe 03 ff fe 03', 'ff fc 03'],
    ['COM-PORT is taken up after a refusal', `ff fe 2c ${DO_COM_PORT}`, `ff fb 2c ${SETTINGS_9600_8N1}`],
  ])('%s', (_, heard, sent) => {
    expect(connect().hear(heard)).toEqual({ data: '', sent, carrier: [] });
  });

  test('a server that asks for ever is met with silence, and data still flows', () => {
    const { hear } = connect();
    hear('ff fd 18 '.repeat(300));
    expect(hear('ff fd 18 41')).toMatchObject({ sent: '', data: '41' });
  });
});

test.each([
  [{ speed: 19_200 }, '01 00 00 4b 00'],
  [{ speed: 0xff00 }, '01 00 00 ff ff 00'],
  [{ parity: 'odd' }, '03 02'],
  [{ parity: 'even' }, '03 03'],
  [{ parity: 'mark' }, '03 04'],
  [{ parity: 'space' }, '03 05'],
  [{ stopBits: 2 }, '04 02'],
  [{ flowControl: 'xonxoff' }, '05 02'],
  [{ flowControl: 'rtscts' }, '05 03'],
] as const)('%j is sent as %s', (settings, body) => {
  expect(connect(settings).hear(DO_COM_PORT).sent).toContain(commands(body));
});

test('RTS is left to hardware flow control', () => {
  expect(connect({ flowControl: 'rtscts' }).hear(DO_COM_PORT).sent).not.toContain(commands('05 0b'));
});

test('the carrier is reported at first and then when it changes', () => {
  const states = ['00', '30', '88', 'ff ff', '08'].map(modemState).join(' ');
  expect(connect().hear(states)).toEqual({ data: '', sent: '', carrier: [false, true, false] });
});

describe('data', () => {
  test('ff is doubled, and nothing else is touched', () => {
    const { client, hear } = connect();
    const [plain, onLine] = ['ff 0d 00 0d 0a 11 f0 ff ff', 'ff ff 0d 00 0d 0a 11 f0 ff ff ff ff'];
    expect(hexOf(client.encode(bytesOf(plain)))).toBe(onLine);
    expect(hear(onLine).data).toBe(plain);
  });

  test('any data survives commands within it, however the bytes are split', () => {
    const anyCommand = fc.constantFrom(
      '',
      'ff f1',
      'ff f0',
      'ff fd 18',
      commands('65 00 00 ff ff 00'),
      commands('6a 80'),
      commands('6b'),
      'ff fa 18 6b 80 ff f0',
    );
    check(
      fc.property(fc.array(fc.tuple(anyBytes(0, 20), anyCommand)), anySplit, (parts, sizes) => {
        const { client, hear } = connect();
        const stream = parts.map(([data, command]) => hexOf(client.encode(data)) + command).join('');
        const data = hexOf(Buffer.concat(parts.map(([bytes]) => bytes)));
        expect(hear(stream, sizes)).toMatchObject({ data, carrier: [] });
      }),
    );
  });

  test('it flows again after a subnegotiation that never ends', () => {
    const { hear } = connect();
    hear(`ff fa 2c ${'00 '.repeat(300)}`);
    expect(hear('41 42').data).toBe('41 42');
  });

  test('a command ends a subnegotiation that lacks its end', () => {
    expect(connect().hear('ff fa 2c 6b 80 ff fd 18 41')).toEqual({
      data: '41',
      sent: 'ff fc 18',
      carrier: [],
    });
  });
});
