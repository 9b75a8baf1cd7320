// Left alone, V8 and the C library creep upwards for a quarter of an hour under a steady load, like a leak.
import { setFlagsFromString } from 'node:v8';

const M_MMAP_THRESHOLD = -3;
/** glibc's own value at the start. */
const OWN_MAPPING_FROM_BYTES = 128 * 1024;

export async function keepMemoryLevel(): Promise<void> {
  // Queued packets live just long enough to grow old, and V8 would let a heap reach four times its live size.
  setFlagsFromString('--heap-growing-percent=50');
  // The main thread's nursery cannot be capped once it runs. Collected a tenth full, the rest is never touched.
  setFlagsFromString('--minor-gc-task-trigger=10');
  await returnLargeBlocks();
}

/**
 * Unless it is set, glibc raises the threshold to the largest block that was ever freed. Every thread's arena
 * then keeps the rings of dead workers and the scratch space of the compiler.
 */
async function returnLargeBlocks(): Promise<void> {
  try {
    const { default: koffi } = await import('koffi');
    koffi.load('libc.so.6').func('int mallopt(int, int)')(M_MMAP_THRESHOLD, OWN_MAPPING_FROM_BYTES);
  } catch {
    // Not glibc.
  }
}
