import { loadConfigAside } from '../config/load-aside.js';
import { formatProblem } from '../config/problem.js';
import { LogSink } from '../log/logger.js';
import { atMost } from '../net/wait.js';
import { Daemon } from './daemon.js';
import { Exit, STOP_MS, stopSignal } from './exit.js';

const LOG_FLUSH_MS = 200;

export async function run(file: string): Promise<number> {
  const stopped = stopSignal();
  let running: Daemon | undefined;
  // Until there is something to reload, SIGHUP must still not kill the process.
  process.on('SIGHUP', () => void running?.reload());

  const { config, problems } = await loadConfigAside(file);
  if (!config) {
    for (const problem of problems) console.error(formatProblem(problem));
    return Exit.badConfiguration;
  }
  const sink = await LogSink.standardOutput();
  const daemon = new Daemon(config, () => loadConfigAside(file), sink);
  for (const problem of problems) daemon.logger.warn(formatProblem(problem));
  try {
    await Promise.race([daemon.start(), stopped]);
    running = daemon;
    daemon.logger.info({ signal: await stopped }, 'Stopping');
  } finally {
    running = undefined;
    await atMost(STOP_MS, daemon.stop());
    await atMost(LOG_FLUSH_MS, sink.flush());
  }
  return Exit.ok;
}
