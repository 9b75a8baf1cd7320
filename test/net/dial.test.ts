import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { expect, onTestFinished, test, vi } from 'vitest';
import { startDialling } from '../../src/net/dial.js';
import { explain } from '../../src/net/errors.js';

/** The kernel drops each SYN until `wake`, as the server's thread is blocked and its backlog is full. */
async function slowServer() {
  const asleep = new Int32Array(new SharedArrayBuffer(4));
  const thread = new Worker(
    `const { parentPort, workerData } = require('node:worker_threads');
     const server = require('node:net').createServer().listen(0, '127.0.0.1', 1, () => {
       parentPort.postMessage(server.address().port);
       Atomics.wait(workerData, 0, 0);
     });`,
    { eval: true, workerData: asleep },
  );
  const [port] = await once(thread, 'message');
  const backlog = [0, 1].map(() => connect(port, '127.0.0.1'));
  await Promise.all(backlog.map((socket) => once(socket, 'connect')));
  onTestFinished(async () => {
    backlog.forEach((socket) => socket.destroy());
    await thread.terminate();
  });
  return { port, wake: () => Atomics.notify(asleep, 0) };
}

test('the first address of a host has longer to answer than a satellite takes', async () => {
  const { port, wake } = await slowServer();
  const addresses = ['127.0.0.1', '127.0.0.2'].map((address) => ({ address, family: 4 }));
  const socket = startDialling({
    host: 'far',
    port,
    lookup: (_host, _options, done) => done(null, addresses),
  });

  await Promise.all([once(socket, 'connect'), sleep(600).then(wake)]);

  expect(socket.remoteAddress).toBe('127.0.0.1');
  socket.destroy();
});

test('a server that does not answer is given up after ten seconds', async () => {
  const { port } = await slowServer();
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
  const socket = startDialling({ host: '127.0.0.1', port });

  vi.advanceTimersByTime(9999);
  expect(socket.destroyed).toBe(false);
  vi.advanceTimersByTime(1);

  expect(explain((await once(socket, 'error'))[0])).toMatch(/^the far end does not answer/);
});
