import { loadConfigAside } from '../config/load-aside.js';
import { formatProblem } from '../config/problem.js';
import { atMost } from '../net/wait.js';
import { Exit, STOP_MS, stopSignal } from './exit.js';
import { keepMemoryLevel } from './memory.js';

const LOG_FLUSH_MS = 200;

export async function run(file: string): Promise<number> {
  // Signals are caught before the rest of the code is loaded, which takes a while.
  const stopped = stopSignal();
  let hangUps = 0;
  let onHangUp = (): unknown => hangUps++;
  process.on('SIGHUP', () => onHangUp());

  const [{ config, problems }, { Daemon }, { LogSink }] = await Promise.all([
    loadConfigAside(file),
    import('./daemon.js'),
    import('../log/logger.js'),
    keepMemoryLevel(),
  ]);
  if (!config) {
    for (const problem of problems) console.error(formatProblem(problem));
    return Exit.badConfiguration;
  }
  const sink = await LogSink.standardOutput();
  const daemon = new Daemon(config, () => loadConfigAside(file), sink);
  for (const problem of problems) daemon.logger.warn(formatProblem(problem));
  try {
    const started = daemon.start();
    onHangUp = () => daemon.reload();
    // The file may have changed since it was read.
    if (hangUps > 0) onHangUp();
    await Promise.race([started, stopped]);
    daemon.logger.info({ signal: await stopped }, 'Stopping');
  } finally {
    onHangUp = () => {};
    await atMost(STOP_MS, daemon.stop());
    await atMost(LOG_FLUSH_MS, sink.flush());
  }
  return Exit.ok;
}
