import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Outbox } from '../../src/shared-memory/outbox.js';
import { RingReader, RingWriter, createRing } from '../../src/shared-memory/ring.js';
import { onCleanUp } from '../support/cleanup.js';

const record = fc.tuple(
  fc.nat(0xffff),
  fc.nat(0xffff),
  fc.nat(2 ** 32 - 1),
  fc.uint8Array({ maxLength: 116, size: 'max' }),
);
/** Just before the positions change sign, and just before they come round to zero. */
const nearWrap = fc
  .tuple(fc.constantFrom(2 ** 31, 2 ** 32), fc.nat(200))
  .map(([edge, words]) => (edge - 4 * words) | 0);

function drain(reader: RingReader, into: unknown[]) {
  reader.drain((kind, slot, value, payload) => into.push([kind, slot, value, payload.slice()]));
  reader.release();
}

test('records come out whole and in order, across the wrap of the positions', () => {
  const steps = fc.array(fc.oneof({ weight: 3, arbitrary: record }, fc.constant('drain' as const)), {
    size: 'medium',
  });
  fc.assert(
    fc.property(nearWrap, steps, (position, script) => {
      const ring = createRing(256, position);
      const [writer, reader] = [new RingWriter(ring), new RingReader(ring)];
      const [written, read] = [[], []] as unknown[][];
      for (const step of [...script, 'drain' as const]) {
        if (step === 'drain') drain(reader, read);
        else if (writer.write(...step)) written.push(step);
        else expect(read.length, 'an empty ring takes any record').toBeLessThan(written.length);
        writer.publish();
      }
      expect(read).toEqual(written);
    }),
    { seed: 1, numRuns: 100 },
  );
});

test('nothing is seen before it is published, and no room is freed before it is released', () => {
  const ring = createRing(64);
  const [writer, reader] = [new RingWriter(ring), new RingReader(ring)];
  const write = () => writer.write(1, 2, 3, new Uint8Array(20));
  let seen = 0;
  expect([write(), write(), write()]).toEqual([true, true, false]);
  reader.drain(() => seen++);
  expect(seen).toBe(0);
  writer.publish();
  reader.drain(() => seen++);
  expect([seen, write(), writer.unread]).toEqual([2, false, true]);
  reader.release();
  expect([writer.unread, write()]).toEqual([false, true]);
});

test('a record that could never fit is an error, not a ring that is for ever full', () => {
  expect(() => new RingWriter(createRing(64)).write(0, 0, 0, new Uint8Array(21))).toThrow(/half the ring/);
});

const ECHO = `
  const { workerData: { inbound, outbound, folder }, parentPort } = require('node:worker_threads');
  Promise.all([import(folder + 'ring.js'), import(folder + 'outbox.js')]).then(([{ RingReader }, { Outbox }]) => {
    const [reader, outbox] = [new RingReader(inbound), new Outbox(outbound)];
    parentPort.postMessage('running');
    for (;;) {
      reader.drain((...record) => outbox.send(...record));
      reader.release();
      reader.wait(outbox.flush() ? Infinity : 1);
    }
  });`;

test('a real thread echoes any records through two small rings, across the wrap of both', async () => {
  const [inbound, outbound] = [createRing(1024, 2 ** 31 - 4096), createRing(512, -4096)];
  const folder = new URL('../../dist/src/shared-memory/', import.meta.url).href;
  const [outbox, reader] = [new Outbox(inbound), new RingReader(outbound)];
  const thread = new Worker(ECHO, { eval: true, workerData: { inbound, outbound, folder } });
  onCleanUp(() => thread.terminate());
  await once(thread, 'message');
  fc.assert(
    fc.property(fc.array(record, { maxLength: 60, size: 'max' }), (records) => {
      const echoed: unknown[] = [];
      for (const one of records) outbox.send(...one);
      while (echoed.length < records.length) {
        reader.wait(outbox.flush() ? 10_000 : 1);
        drain(reader, echoed);
      }
      expect(echoed).toEqual(records);
    }),
    { seed: 2, numRuns: 100 },
  );
});
