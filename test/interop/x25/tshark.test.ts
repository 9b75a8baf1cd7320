// Every kind of packet that the gateway sends, as Wireshark reads it.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { pcapHeader, pcapRecord } from '../../../src/cli/pcap.js';
import { encodeXotRecord } from '../../../src/x25/xot-records.js';
import { temporaryFolder } from '../../support/gateway.js';
import { BenchTop, type Line } from '../../x25/support/bench-top.js';
import { bytes, run } from '../../x25/support/hex.js';
import { COMPLAINTS, dissect } from './tshark.js';

function capture(packets: Uint8Array[], dissector = 'x.25'): string {
  const file = join(temporaryFolder(), 'packets.pcap');
  const records = packets.map((packet) => pcapRecord(0, dissector as 'x.25', true, packet));
  writeFileSync(file, Buffer.concat([pcapHeader(), ...records]));
  return file;
}

/** All that is sent to line A, in modulo 8, and to line B, in modulo 128. */
function conversation(): Uint8Array[] {
  const top = new BenchTop({}, { modulo: 128 });
  const { a, b } = top;
  const sent: string[] = [];
  const play = (line: Line, ...packets: string[]) =>
    sent.push(...line.say(...packets), ...a.heard(), ...b.heard());
  for (const line of [a, b]) line.layer.linkUp('dce', 0);
  play(a);
  play(a, '10 00 ff');
  play(b, '20 00 ff');
  play(a, '10 05 0b 34 00 12 56 70 0a 42 08 08 43 03 03 01 80 02 aa c0 68 69');
  play(b, '20 01 0f 00 06 42 07 07 43 02 02 6f 6b');
  play(a, `10 05 00 ${run('61', 128)}`, '10 05 23 07');
  play(b, '20 01 27', `20 01 00 03 ${run('62', 128)}`, '20 01 02 02 63');
  play(b, '20 01 1b 00 00');
  play(a, '10 05 1f');
  play(a, '10 05 0e 61');
  play(a, '10 05 1f');
  play(b, '20 01 1f', '20 01 13 00 f1 00 00 62 79 65');
  play(a, '1f ff 01');
  play(a, '10 00 fb 00 00');
  return sent.map(bytes);
}

test.each([
  ['x.25', (packet: Uint8Array) => packet],
  ['xot\0', encodeXotRecord],
])('the %j dissector reads what we meant, and finds nothing malformed', (dissector, wrap) => {
  const file = capture(conversation().map(wrap), dissector);
  expect(dissect(file, COMPLAINTS)).toEqual([]);
  const types = new Set(dissect(file, 'x25', ['x25.type']).map(([type]) => Number(type)));
  expect(types).toEqual(
    new Set([0x00, 0x01, 0x0b, 0x0f, 0x13, 0x17, 0x1b, 0x1f, 0x23, 0x27, 0xf1, 0xfb, 0xff]),
  );
  const fields = ['x25.mod', 'x25.called_address', 'x25.calling_address', 'x25.window_size.called_dte'];
  expect(dissect(file, 'x25.type == 0x0b', fields)).toEqual([['2', '0012', '567', '3']]);
});

test('a call that is cut short would be noticed', () => {
  expect(dissect(capture([bytes('10 01 0b 34 00 12 56 70 06 42')]), COMPLAINTS)).toHaveLength(1);
});
