import { PassThrough } from 'node:stream';
import { pino } from 'pino';
import { afterEach, expect, test, vi } from 'vitest';
import { LimitedLog } from '../../src/log/limited.js';
import { LogSink, createLogger } from '../../src/log/logger.js';

afterEach(() => vi.useRealTimers());

test('a storm of lines is cut short, and ends with the latest and the number left out', () => {
  vi.useFakeTimers();
  const lines = [];
  const log = new LimitedLog(pino({}, { write: (line) => lines.push(JSON.parse(line)) }));
  for (let count = 1; count <= 1000; count++) log.write('warn', {}, `event ${count}`);
  expect(lines).toHaveLength(30);
  vi.advanceTimersByTime(10_000);
  expect(lines.slice(30)).toMatchObject([{ msg: 'event 1000', suppressed: 969 }]);
  log.write('warn', {}, 'later');
  expect(lines.at(-1).msg).toBe('later');
});

test('a reader that stalls costs bounded memory, and is told what it missed', async () => {
  const output = new PassThrough();
  const sink = new LogSink(output);
  const logger = createLogger('info', sink);
  for (let count = 0; count < 10_000; count++) logger.info('x'.repeat(1000));
  expect(output.writableLength).toBeLessThan(4.1 * 2 ** 20);

  let text = '';
  output.on('data', (bytes) => (text += bytes));
  await sink.flush();
  logger.info('again');
  await sink.flush();
  const lines = text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(lines.slice(-2)).toMatchObject([{ dropped: sink.dropped }, { msg: 'again' }]);
  expect(lines.length - 2 + sink.dropped).toBe(10_000);
});
