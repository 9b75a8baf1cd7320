// Information transfer, frame by frame, as a DTE: its commands go to 01 and its responses come from 03.
import { describe, expect, test } from 'vitest';
import { T1, Tester } from './tester.js';

describe('the window', () => {
  test('takes no message while the link is down or the window full', () => {
    const dte = new Tester({ window: 2 });
    dte.call('start');
    expect(dte.offer('a0', 'a1', 'a2', 'a3')).toEqual([]);
    expect(dte.queue).toHaveLength(4);
    expect(dte.hear('01 73')).toEqual(['01 00 a0', '01 02 a1']);
    expect(dte.queue).toHaveLength(2);
    expect(dte.hear('01 21')).toEqual(['01 04 a2']);
    expect(dte.acknowledged).toEqual(['a0']);
  });

  test.each([8, 128])('is one short of modulo %d at the most', (modulo) => {
    const dte = Tester.connected({ modulo, window: 127 });
    expect(dte.offer(...Array(200).fill('aa'))).toHaveLength(modulo - 1);
  });
});

describe('acknowledgement', () => {
  test('of a batch is one RR', () => {
    expect(Tester.connected().hear('03 00 b0', '03 02 b1', '03 04 b2')).toEqual(['03 61']);
  });

  test('rides on an I frame if there is one', () => {
    const dte = Tester.connected();
    dte.queue.push('a0');
    expect(dte.hear('03 00 b0', '03 02 b1')).toEqual(['01 40 a0']);
  });

  test('waits for T2 from the first frame, and no longer', () => {
    const dte = Tester.connected({ t2Ms: 500 });
    expect([...dte.hear('03 00 b0'), ...dte.wait(300), ...dte.hear('03 02 b1'), ...dte.wait(199)]).toEqual(
      [],
    );
    expect(dte.wait(1)).toEqual(['03 41']);
  });

  test('does not wait past half a window', () => {
    const dte = Tester.connected({ t2Ms: 500 });
    expect(dte.hear('03 00 b0', '03 02 b1', '03 04 b2')).toEqual([]);
    expect(dte.hear('03 06 b3')).toEqual(['03 81']);
  });

  test('each poll of a batch gets its F', () => {
    expect(Tester.connected().hear('03 11', '03 11')).toEqual(['03 11', '03 11']);
  });
});

describe('T1 and T4', () => {
  test('T1 starts again with each acknowledgement of something new, and with no other', () => {
    const dte = Tester.connected();
    dte.offer('a0', 'a1');
    dte.wait(T1 - 1);
    dte.hear('01 21');
    expect([...dte.wait(T1 - 1), ...dte.hear('01 21')]).toEqual([]);
    expect(dte.wait(1)).toEqual(['01 11']);
  });

  test('T1 starts when the frame has left the line', () => {
    const dte = Tester.connected({ byteMs: 100 });
    dte.offer('00 01 02 03 04');
    expect(dte.wait(T1 + 499)).toEqual([]);
    expect(dte.wait(1)).toEqual(['01 11']);
  });

  test('timer recovery holds new frames until the F bit, and its tries start afresh after it', () => {
    const dte = Tester.connected({ n2: 3 });
    dte.offer('a0');
    dte.wait(2 * T1);
    expect([...dte.offer('a1'), ...dte.hear('01 21')]).toEqual([]);
    expect(dte.hear('01 31')).toEqual(['01 02 a1']);
    expect(dte.wait(2 * T1)).toEqual(['01 11', '01 11']);
  });

  test('an idle link polls after T4, counted from the last frame heard, and sends no RNR', () => {
    const dte = Tester.connected({ t4Ms: 10_000 });
    dte.busy = true;
    dte.wait(9000);
    dte.hear('01 01');
    expect(dte.wait(9999)).toEqual([]);
    expect(dte.wait(1)).toEqual(['01 11']);
    expect([...dte.hear('01 11'), ...dte.wait(9999)]).toEqual([]);
    expect(dte.events).toEqual([]);
  });

  test('with T4 off an idle link has no timer', () => {
    expect(Tester.connected({ t4Ms: Infinity }).link.deadlineMs).toBe(Infinity);
  });
});

describe('REJ', () => {
  test('is sent once for a gap, and again for the next', () => {
    const dte = Tester.connected();
    expect([...dte.hear('03 02 b1'), ...dte.hear('03 04 b2')]).toEqual(['03 09']);
    expect(dte.hear('03 00 b0')).toEqual(['03 21']);
    expect(dte.hear('03 04 b2')).toEqual(['03 29']);
    expect(dte.delivered).toEqual(['b0']);
  });

  test('brings the frames again with a fresh N(R), each counted', () => {
    const dte = Tester.connected();
    dte.offer('a0', 'a1', 'a2');
    dte.hear('03 00 b0');
    expect(dte.hear('01 29')).toEqual(['01 22 a1', '01 24 a2']);
    expect(dte.count('retransmit')).toBe(2);
  });

  test('followed by an acknowledgement before the line is free repeats only the rest', () => {
    const dte = Tester.connected();
    dte.offer('a0', 'a1', 'a2');
    expect(dte.hear('01 09', '01 41')).toEqual(['01 04 a2']);
  });
});

describe('busy', () => {
  test('a frame that finds no room gets RNR, and is asked for again when there is', () => {
    const dte = Tester.connected();
    dte.busy = true;
    expect([...dte.hear('03 00 b0'), ...dte.hear('03 02 b1')]).toEqual(['03 05']);
    dte.busy = false;
    expect([...dte.call('resume'), ...dte.call('resume')]).toEqual(['03 09']);
    expect(dte.hear('03 00 b0', '03 02 b1')).toEqual(['03 41']);
    expect(dte.delivered).toEqual(['b0', 'b1']);
  });

  test('our polls are RNR meanwhile', () => {
    const dte = Tester.connected({ t4Ms: T1 });
    dte.busy = true;
    dte.hear('03 00 b0');
    expect(dte.wait(T1)).toEqual(['01 15']);
  });

  test('a peer may stay busy for as long as it answers', () => {
    const dte = Tester.connected({ n2: 2 });
    dte.hear('01 05');
    expect(dte.offer('a0')).toEqual([]);
    for (let polls = 0; polls < 20; polls++)
      expect([...dte.wait(T1), ...dte.hear('01 15')]).toEqual(['01 11']);
    expect(dte.events).toEqual([]);
    expect(dte.hear('01 01')).toEqual(['01 00 a0']);
  });

  test('and fails when it stops answering, which discards the message that was waiting', () => {
    const dte = Tester.connected({ n2: 2 });
    dte.hear('01 05');
    dte.offer('a0');
    expect(dte.wait(3 * T1)).toEqual(['01 11', '01 11', '03 0f']);
    expect(dte.changes.at(-1).discarded).toBe(1);
  });
});

describe('early polls', () => {
  /** Its round trip is 20 ms, so an answer is overdue after 120. */
  function measured(settings = {}) {
    const dte = Tester.connected({ earlyPolls: true, ...settings });
    dte.offer('a0');
    dte.wait(20);
    dte.hear('01 21');
    return dte;
  }

  test('back off, and are no T1 timeouts', () => {
    const dte = measured();
    dte.offer('a1');
    for (const waitMs of [120, 240, 480, 960]) {
      expect(dte.wait(waitMs - 1)).toEqual([]);
      expect(dte.wait(1)).toEqual(['01 11']);
    }
    expect(dte.events).toEqual(Array(4).fill('early_poll'));
  });

  test('stop no frame, and bring again only what was lost before them', () => {
    const dte = measured();
    dte.offer('a1');
    dte.wait(120);
    expect(dte.offer('a2')).toEqual(['01 04 a2']);
    expect(dte.hear('01 51')).toEqual([]);
    dte.wait(1000);
    expect(dte.hear('01 51')).toEqual(['01 04 a2']);
  });

  test('an F bit is taken for the oldest open poll', () => {
    const dte = measured();
    dte.offer('a1');
    dte.wait(120);
    dte.offer('a2');
    expect(dte.wait(240)).toEqual(['01 11']);
    expect(dte.hear('01 51')).toEqual([]);
    expect(dte.hear('01 51')).toEqual(['01 04 a2']);
  });

  test('a loss that a poll and a REJ both report is mended once', () => {
    const dte = measured();
    dte.offer('a1');
    dte.wait(120);
    dte.offer('a2');
    expect(dte.hear('01 31')).toEqual(['01 02 a1', '01 04 a2']);
    expect(dte.hear('01 29')).toEqual([]);
  });

  test('P goes ahead of a closing window while the peer is lazy, and no longer', () => {
    const dte = measured({ window: 4 });
    dte.offer('a1');
    dte.wait(120);
    dte.hear('01 51');
    expect(dte.offer('a2', 'a3', 'a4')).toEqual(['01 04 a2', '01 16 a3', '01 08 a4']);
    dte.hear('01 b1');
    expect(dte.offer('a5', 'a6')).toEqual(['01 0a a5', '01 0c a6']);
  });
});

describe('selective reject', () => {
  const selective = (settings = {}) =>
    Tester.connected({ modulo: 128, window: 127, srej: true, ...settings });
  const hex = (number) => number.toString(16).padStart(2, '0');
  const incoming = (...numbers) => numbers.map((ns) => `03 ${hex(2 * ns)} 00 ${hex(ns)}`);
  const outgoing = (...numbers) => numbers.map((ns) => `01 ${hex(2 * ns)} 00 ${hex(ns)}`);
  const upTo = (count) => Array.from({ length: count }, (_, ns) => hex(ns));

  test('asks for each gap once, and delivers in order when it fills', () => {
    const dte = selective();
    expect(dte.hear(...incoming(2))).toEqual(['03 0d 00 02']);
    expect(dte.hear(...incoming(3))).toEqual([]);
    expect(dte.hear(...incoming(5))).toEqual(['03 0d 08']);
    expect(dte.hear(...incoming(1, 0))).toEqual(['03 01 08']);
    expect(dte.hear(...incoming(4))).toEqual(['03 01 0c']);
    expect(dte.delivered).toEqual(upTo(6));
  });

  test('answers a poll with every gap', () => {
    const dte = selective();
    dte.hear(...incoming(0, 1, 2, 3, 5, 7, 8, 14));
    expect(dte.hear('03 01 01')).toEqual(['03 0d 09 0c 13 1b']);
  });

  test('drops a frame outside the window', () => {
    const dte = selective({ window: 4 });
    expect(dte.hear(...incoming(4), '03 01 01')).toEqual(['03 01 01']);
  });

  test('keeps what comes while it is busy', () => {
    const dte = selective();
    dte.busy = true;
    expect(dte.hear(...incoming(0, 1, 3))).toEqual(['03 05 00']);
    dte.busy = false;
    expect(dte.call('resume')).toEqual(['03 01 04', '03 0d 04']);
    expect(dte.delivered).toEqual(upTo(2));
  });

  test('asks again for a frame that the user dropped', () => {
    const dte = selective();
    dte.drops = 1;
    dte.hear(...incoming(1, 0));
    expect(dte.hear('03 01 01')).toEqual(['03 0d 01']);
    dte.hear(...incoming(0));
    expect(dte.delivered).toEqual(upTo(2));
  });

  test('repeats only the frames listed, and takes N(R) as an acknowledgement only with F', () => {
    const dte = selective();
    dte.offer(...upTo(15));
    expect(dte.hear('01 0d 08 0c 13 1b 40')).toEqual(outgoing(4, 6, 9, 10, 11, 12, 13));
    expect(dte.acknowledged).toEqual([]);
    dte.hear('01 0d 09');
    expect(dte.acknowledged).toEqual(upTo(4));
  });

  test('repeats a frame a second time only when a later poll proves it lost', () => {
    const dte = selective();
    dte.offer(...upTo(3));
    dte.hear('01 0d 00');
    expect(dte.hear('01 0d 00', '01 0d 01')).toEqual([]);
    expect(dte.wait(T1)).toEqual(['01 01 01']);
    expect(dte.hear('01 0d 01')).toEqual(outgoing(0));
  });

  test('goes back for a peer that sends REJ all the same', () => {
    const dte = selective();
    dte.offer(...upTo(3));
    expect(dte.hear('01 09 02')).toEqual(outgoing(1, 2));
  });
});
