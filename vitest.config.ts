import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    // Most tests wait for processes and timers, so even a small machine runs several files at once.
    maxWorkers: Math.max(3, availableParallelism() - 1),
    coverage: { include: ['src/lapb/**'], reporter: ['text'], thresholds: { branches: 98 } },
    projects: [
      {
        test: {
          name: 'default',
          setupFiles: ['test/support/setup.ts'],
          include: ['test/**/*.test.ts'],
          exclude: ['test/interop/**'],
          testTimeout: 60_000,
          hookTimeout: 60_000,
          expect: { poll: { timeout: 20_000, interval: 25 } },
        },
      },
      {
        test: {
          name: 'interop',
          setupFiles: ['test/support/setup.ts'],
          include: ['test/interop/**/*.test.ts'],
          fileParallelism: false,
          testTimeout: 180_000,
          hookTimeout: 600_000,
          expect: { poll: { timeout: 60_000, interval: 50 } },
        },
      },
    ],
  },
});
