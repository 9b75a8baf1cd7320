import { expect, test } from 'vitest';
import { NO_FIELDS } from '../../src/x25/call-fields.js';
import { STANDARD_DEFAULTS } from '../../src/x25/signals.js';
import { encodeXotRecord } from '../../src/x25/xot-records.js';
import { XotSession } from '../../src/x25/xot-session.js';
import { bytes, hex } from './support/hex.js';

const ACCEPT = { type: 'accept', fields: NO_FIELDS, delivery: false };

function open() {
  const signals = [];
  const session = new XotSession((signal) => signals.push(signal), 0);
  const heard = () => {
    const packets = [];
    for (let record; (record = session.pull(0));) packets.push(hex(record.subarray(4)));
    return packets;
  };
  const say = (...packets) => {
    for (const packet of packets)
      for (const byte of encodeXotRecord(bytes(packet))) session.receive(Uint8Array.of(byte), 0);
    return heard();
  };
  const tell = (signal) => (session.signal(signal, 0), heard());
  return { session, signals, say, tell };
}

test('a call with no facilities leaves with packet and window size', () => {
  const fields = { ...NO_FIELDS, called: '99' };
  const defaults = { ...STANDARD_DEFAULTS, packetSize: 256 };
  expect(open().tell({ type: 'call', fields, delivery: false, defaults })).toEqual([
    '10 01 0b 02 99 06 42 08 08 43 02 02',
  ]);
});

test("the accept has the caller's channel and modulo, and states the sizes that the call left out", () => {
  const { say, tell } = open();
  say('24 07 0b 02 99 00');
  expect(tell(ACCEPT)).toEqual(['24 07 0f 00 06 42 07 07 43 02 02']);
  expect(say('20 55 00 00 aa')).toEqual(['24 07 01 02']);
});

test('what belongs to a line is dropped, and so is everything before the call', () => {
  const { say, tell, signals } = open();
  expect(say('10 00 fb 00 00', '10 01 00 aa', '10 01 f5 81', '10 01 0b 02 99 00')).toEqual([]);
  tell(ACCEPT);
  expect(say('10 00 fb 00 00', '10 00 ff', '10 01 09', '10 00 f1 00', '10 00 f3')).toEqual([]);
  expect(signals.map(({ type }) => type)).toEqual(['call']);
});

test('an answer in the other modulo clears the call', () => {
  const { say, tell, session } = open();
  tell({ type: 'call', fields: NO_FIELDS, delivery: false, defaults: STANDARD_DEFAULTS });
  expect(say('20 01 0f')).toEqual(['10 01 13 13 28']);
  expect(session.finished).toBe(true);
});

test.each([
  ['00 01 00 03', 'version 1'],
  ['00 00 00 02', 'length 2'],
  ['00 00 10 05', 'length 4101'],
])('the header %s ends the session', (header, words) => {
  const { session } = open();
  session.receive(bytes(header), 0);
  expect(session.finished).toBe(true);
  expect(session.error).toContain(words);
});

test('a connection has ten seconds to call, whatever else it sends', () => {
  const { session } = open();
  session.receive(encodeXotRecord(bytes('10 01 01')), 9000);
  session.expire(9999);
  expect(session.finished).toBe(false);
  session.expire(session.deadlineMs);
  expect(session.error).toBe('no call came within 10 s');
});

test('a peer that asks without ever reading ends the session', () => {
  const { session, say, tell } = open();
  say('10 01 0b 02 99 00');
  tell(ACCEPT);
  for (let count = 0; count < 5000; count++) {
    session.receive(encodeXotRecord(bytes('10 01 23 00')), 0);
    session.signal({ type: 'interrupt_confirm' }, 0);
  }
  expect(session.error).toContain('does not read');
});
