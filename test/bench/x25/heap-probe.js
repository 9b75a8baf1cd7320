// Preloaded into a gateway. On SIGUSR2 every thread collects its garbage and prints what it still holds:
// the main thread at once, and a worker when it next goes to sleep.
import { writeSync } from 'node:fs';
import { getEnvironmentData, isMainThread, setEnvironmentData } from 'node:worker_threads';

function report() {
  globalThis.gc();
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  writeSync(2, `retained ${heapUsed + arrayBuffers}\n`);
}

if (isMainThread) {
  const asked = new Int32Array(new SharedArrayBuffer(4));
  setEnvironmentData('asked', asked);
  process.on('SIGUSR2', () => {
    Atomics.add(asked, 0, 1);
    report();
  });
} else {
  const asked = getEnvironmentData('asked');
  const wait = Atomics.wait;
  let answered = 0;
  Atomics.wait = (...args) => {
    for (; answered < Atomics.load(asked, 0); answered++) report();
    return wait(...args);
  };
}
