#!/usr/bin/env node
// Each command loads its own code, so that `status` starts quickly and `check` touches no native module.
import { Argument, Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { parseHostPort } from '../config/address.js';
import { printable } from '../config/problem.js';
import { LINK_ACTIONS, type LinkAction } from '../control/protocol.js';
import { OperatorError, codeOf } from '../net/errors.js';
import { VERSION } from '../version.js';
import type { DemoOptions } from './demo.js';
import { Exit } from './exit.js';
import type { RemoteOptions, StatusOptions } from './remote.js';
import type { TraceOptions } from './trace.js';

const MAX_DEMO_LINES = 500;
const MAX_DEMO_SECONDS = 2_000_000;

const upTo =
  (most: number) =>
  (text: string): number => {
    if (/^[1-9]\d*$/.test(text) && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from 1 to ${most}.`);
  };

function address(text: string): string {
  if (parseHostPort(text)) return text;
  throw new InvalidArgumentError('Give HOST:PORT, or a port.');
}

let exitCode: number = Exit.ok;
const exitWith = (code: number): void => void (exitCode = code);
const socket = new Option('--socket <path>', "the gateway's control socket, if it is not the default");

const program = new Command('lapb-gateway')
  .description('Terminates LAPB and X.25 lines, and says in words what is wrong with them.')
  .version(VERSION)
  .showHelpAfterError('(--help shows the usage)')
  .exitOverride();

program
  .command('run')
  .description('run the gateway; SIGHUP reloads, SIGTERM and SIGINT drain and stop')
  .argument('<file>', 'the configuration')
  .action(async (file: string) => exitWith(await (await import('./run.js')).run(file)));

program
  .command('check')
  .description('report every error and warning in a configuration, and open nothing')
  .argument('<file>', 'the configuration')
  .action(async (file: string) => exitWith((await import('./check.js')).check(file)));

program
  .command('demo')
  .description('run the gateway on pseudo-terminals, with far ends, traffic and faults of its own')
  .option('--lines <n>', 'how many lines', upTo(MAX_DEMO_LINES), 24)
  .option('--seconds <n>', 'stop after so long', upTo(MAX_DEMO_SECONDS))
  .option(
    '--listen <host:port>',
    'where to serve metrics and the status page (default: 127.0.0.1:9825)',
    address,
  )
  .option('--socket <path>', 'where to make the control socket, if not in the default place')
  .action(async (options: DemoOptions) => exitWith(await (await import('./demo.js')).demo(options)));

program
  .command('status')
  .description('show every link, worst first, or one link in full')
  .argument('[link]', "a link's name")
  .option('--watch', 'refresh every second')
  .option('--json', 'print JSON')
  .addOption(socket)
  .action(async (link: string | undefined, options: StatusOptions) =>
    exitWith(await (await import('./remote.js')).status(link, options)),
  );

program
  .command('trace')
  .description("show a link's frames as they pass")
  .argument('<link>', "a link's name")
  .option('--pcap <file>', 'write a capture for Wireshark; - is standard output')
  .option('--count <n>', 'stop after so many frames', upTo(1e15))
  .addOption(socket)
  .action(async (link: string, options: TraceOptions) =>
    exitWith(await (await import('./trace.js')).trace(link, options)),
  );

program
  .command('link')
  .description('take one link in or out of service, or reset it')
  .addArgument(new Argument('<action>', 'what to do').choices(LINK_ACTIONS))
  .argument('<link>', "a link's name")
  .addOption(socket)
  .action(async (action: LinkAction, link: string, options: RemoteOptions) =>
    exitWith(await (await import('./remote.js')).commandLink(action, link, options)),
  );

program
  .command('reload')
  .description('read the configuration again, and print what changed')
  .addOption(socket)
  .action(async (options: RemoteOptions) => exitWith(await (await import('./remote.js')).reload(options)));

program
  .command('ports')
  .description('show the serial ports here, and the path to use for each')
  .action(async () => exitWith(await (await import('./ports.js')).ports()));

const isDaemon = process.argv[2] === 'run';
// As under `| head`. A gateway carries on without its log.
if (!isDaemon)
  process.stdout.on('error', (error) => process.exit(codeOf(error) === 'EPIPE' ? Exit.ok : Exit.failure));

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) exitWith(error.exitCode === 0 ? Exit.ok : Exit.usage);
  else {
    console.error(error instanceof OperatorError ? printable(error.message) : error);
    exitWith(Exit.failure);
  }
}

// Pipes take their output asynchronously, and exiting would cut it short.
for (const stream of isDaemon ? [process.stderr] : [process.stdout, process.stderr]) {
  if (stream.writableLength > 0) await new Promise((resolve) => stream.write('', resolve));
}
process.exit(exitCode);
