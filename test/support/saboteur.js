// Preloaded into a gateway under test, so that the product needs no hook for making a worker fail.
// An order comes as a message from the parent process, and the next worker to finish a turn obeys it.
import { getEnvironmentData, isMainThread, setEnvironmentData } from 'node:worker_threads';

const ACTIONS = ['none', 'throw', 'exit', 'hang'];

if (isMainThread) {
  const order = new Int32Array(new SharedArrayBuffer(4));
  setEnvironmentData('order', order);
  const threads = new Set();
  process.on('worker', (thread) => threads.add(thread.once('exit', () => threads.delete(thread))));
  process.on('message', (action) => {
    // `kill` strikes from outside, and so in the middle of anything.
    if (action === 'kill') void [...threads].find((thread) => thread.threadId > 0)?.terminate();
    else Atomics.store(order, 0, ACTIONS.indexOf(action));
  });
} else {
  const order = getEnvironmentData('order');
  const wait = Atomics.wait;
  Atomics.wait = (cells, ...rest) => {
    // Piscina waits too, on a smaller array than a ring's.
    const action = cells.length > 32 ? ACTIONS[Atomics.exchange(order, 0, 0)] : 'none';
    if (action === 'throw') throw new Error('sabotage');
    if (action === 'exit') process.exit(1);
    if (action === 'hang') for (;;);
    return wait(cells, ...rest);
  };
}
