// Loads a file on a thread of its own. A large one takes most of a second, which the lines cannot spare,
// and the parser's memory goes when the thread does.
import { once } from 'node:events';
import { Worker, parentPort, workerData } from 'node:worker_threads';
import type { ConfigResult } from './load.js';

export async function loadConfigAside(file: string): Promise<ConfigResult> {
  const [result] = await once(
    new Worker(new URL(import.meta.url), { workerData: { configFile: file } }),
    'message',
  );
  return result as ConfigResult;
}

const file = (workerData as { configFile?: string } | null)?.configFile;
if (file !== undefined) parentPort!.postMessage((await import('./load.js')).loadConfig(file));
