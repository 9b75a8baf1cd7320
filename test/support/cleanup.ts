// What a test or a benchmark has opened. Vitest runs `cleanUp` after each test.
const steps: (() => unknown)[] = [];

export function onCleanUp(step: () => unknown): void {
  steps.push(step);
}

export async function cleanUp(): Promise<void> {
  for (const step of steps.splice(0).reverse()) await step();
}
