import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  MessageDecoder,
  type MessageFramingName,
  longestMessage,
  messageHeaderLength,
  writeMessageHeader,
} from '../../src/framing/messages.js';
import { retainedBytes } from '../support/memory.js';
import { anyBytes, anySplit, bytesOf, check, hexOf, lend, split } from './harness.js';

function encode(framing: MessageFramingName, message: Uint8Array, qualified = false): Uint8Array {
  const header = new Uint8Array(3 + messageHeaderLength(framing));
  writeMessageHeader(framing, message.length, header, 3, qualified);
  return Buffer.concat([header.subarray(3), message]);
}

function decode(framing: MessageFramingName, pieces: Uint8Array[], limit = 300) {
  const messages: string[] = [];
  const decoder = new MessageDecoder(framing, limit, (message, qualified) => {
    messages.push((qualified ? 'Q ' : '') + hexOf(message));
  });
  const failure = pieces.map((piece) => lend(piece, (bytes) => decoder.decode(bytes))).at(-1);
  return { messages, failure, partial: decoder.partial };
}

describe.each([
  ['length', '01 02', 65_535],
  ['rfc1006', '03 00 01 06', 65_531],
  ['oftp', '10 00 01 06', 16_777_211],
  ['rbp', 'd7 4a 01 02 00 00', 65_535],
] as const)('%s', (framing, header, longest) => {
  const HELLO = encode(framing, bytesOf('68 69'));

  test(`a message of 258 bytes follows ${header}`, () => {
    const message = new Uint8Array(258).fill(7);
    expect(hexOf(encode(framing, message))).toBe(`${header} ${hexOf(message)}`);
    expect(decode(framing, [bytesOf(header), message]).messages).toEqual([hexOf(message)]);
  });

  test('carries any messages, empty ones too, however the bytes are split', () => {
    const anyMessages = fc.array(fc.oneof(anyBytes(0, 2), anyBytes(0, 300)), { maxLength: 6 });
    check(
      fc.property(anyMessages, anySplit, (messages, sizes) => {
        const stream = Buffer.concat(messages.map((message) => encode(framing, message)));
        expect(decode(framing, split(stream, sizes))).toEqual({
          messages: messages.map(hexOf),
          partial: false,
        });
      }),
    );
  });

  test(`carries ${longest} bytes, and refuses to announce more`, () => {
    const lengths: number[] = [];
    const decoder = new MessageDecoder(framing, longest, (message) => lengths.push(message.length));
    for (const piece of split(encode(framing, new Uint8Array(longest)), [50_000])) decoder.decode(piece);
    expect([lengths, longestMessage(framing)]).toEqual([[longest], longest]);
    expect(() => writeMessageHeader(framing, longest + 1, new Uint8Array(6), 0)).toThrow(RangeError);
  });

  test('a message over the limit is refused by its header, after those before it and for good', () => {
    const stream = Buffer.concat([HELLO, bytesOf(header)]);
    const refused = { messages: ['68 69'], failure: 'A message of 258 bytes is too long: the limit is 257.' };
    expect(decode(framing, [stream], 257)).toMatchObject(refused);
    expect(decode(framing, [stream, new Uint8Array(258), HELLO], 257)).toMatchObject(refused);
    expect(decode(framing, [stream], 258).failure).toBeUndefined();
  });

  test('a stream that stops within a message is partial', () => {
    for (let length = 0; length <= HELLO.length; length++) {
      expect(decode(framing, [HELLO.subarray(0, length)]).partial).toBe(length % HELLO.length > 0);
    }
  });
});

test.each([
  ['rfc1006', '47 45 54 20', 'byte 1 is 0x47 and should be 0x03'],
  ['rfc1006', '03 01 00 05', 'byte 2 is 0x01 and should be 0x00'],
  ['rfc1006', '03 00 00 03', "its length of 3 is less than the header's own 4 bytes"],
  ['oftp', '20 00 00 05', 'byte 1 is 0x20 and should be 0x10'],
  ['oftp', '10 00 00 00', "its length of 0 is less than the header's own 4 bytes"],
  ['rbp', 'd7 4b', 'byte 2 is 0x4b and should be 0x4a'],
  ['rbp', 'd7 4a 00 01 04 00', 'its flags 0x04 are unknown'],
  ['rbp', 'd7 4a 00 01 00 01', 'byte 6 is 0x01 and should be 0x00'],
] as const)('%s refuses %s: %s', (framing, header, cause) => {
  expect(decode(framing, [bytesOf(header), encode(framing, bytesOf('00'))])).toMatchObject({
    messages: [],
    failure: `Not a valid ${framing} header: ${cause}.`,
  });
});

describe('rbp records', () => {
  const MORE = bytesOf('d7 4a 00 02 01 00 aa bb');
  const LAST = bytesOf('d7 4a 00 01 00 00 cc');

  test('are joined while they say that more follows', () => {
    const stream = Buffer.concat([MORE, MORE, LAST, MORE, bytesOf('d7 4a 00 00 00 00'), LAST]);
    for (let size = 1; size <= stream.length; size++) {
      expect(decode('rbp', split(stream, [size])).messages).toEqual(['aa bb aa bb cc', 'aa bb', 'cc']);
    }
    expect(decode('rbp', [MORE])).toEqual({ messages: [], partial: true });
  });

  test('count together toward the limit', () => {
    expect(decode('rbp', [MORE, MORE, LAST], 5).messages).toHaveLength(1);
    expect(decode('rbp', [MORE, MORE, LAST], 4).failure).toMatch('at least 5 bytes is too long');
  });

  test('that are empty and endless take no memory', () => {
    const decoder = new MessageDecoder('rbp', 300, expect.unreachable);
    const records = Buffer.alloc(60_000, bytesOf('d7 4a 00 00 01 00'));
    const before = retainedBytes();
    for (let round = 0; round < 50; round++) decoder.decode(records);
    expect(retainedBytes() - before).toBeLessThan(1 << 20);
    expect(decoder.partial).toBe(true);
  });

  test('carry the Q bit, for one message', () => {
    const qualified = encode('rbp', bytesOf('01'), true);
    expect(hexOf(qualified)).toBe('d7 4a 00 01 02 00 01');
    expect(decode('rbp', [qualified, LAST]).messages).toEqual(['Q 01', 'cc']);
  });
});

test('raw has no header, holds nothing back, and cuts what is over the limit', () => {
  expect(hexOf(encode('raw', bytesOf('01 02')))).toBe('01 02');
  expect(decode('raw', ['01', '', '02 03 04 05 06'].map(bytesOf), 2)).toEqual({
    messages: ['01', '02 03', '04 05', '06'],
    partial: false,
  });
});

test.each([0, NaN])('a limit of %d is refused', (limit) => {
  expect(() => new MessageDecoder('raw', limit, () => {})).toThrow('maxMessage must be 1 or more');
});
