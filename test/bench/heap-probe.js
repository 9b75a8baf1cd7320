// Preloaded into a gateway. On SIGUSR2 every thread writes a snapshot of its heap and prints its path:
// the main thread at once, and a worker when it next goes to sleep.
import { writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { writeHeapSnapshot } from 'node:v8';
import { getEnvironmentData, isMainThread, setEnvironmentData, threadId } from 'node:worker_threads';

function report() {
  writeSync(2, `snapshot ${writeHeapSnapshot(`${tmpdir()}/lapb-${process.pid}-${threadId}.heapsnapshot`)}\n`);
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
  let answered = Atomics.load(asked, 0);
  Atomics.wait = (...args) => {
    for (; answered < Atomics.load(asked, 0); answered++) report();
    return wait(...args);
  };
}
