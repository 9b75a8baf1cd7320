// A serial line. `Port` locks and configures the device and reads its modem lines; `Terminal` moves the bytes.
import { close, open } from 'node:fs';
import { isatty } from 'node:tty';
import { promisify } from 'node:util';
import type { SerialLineConfig } from '../config/model.js';
import { codeOf, explain } from '../net/errors.js';
import { isLocked } from './libc.js';
import { Port } from './port.js';
import { TERMINAL_FLAGS, Terminal } from './terminal.js';
import { NO_CARRIER, type Opened, type WireEvents } from './wire.js';

const CARRIER_POLL_MS = 200;
/** Two UARTs that differ by more no longer understand each other. */
const SPEED_TOLERANCE = 0.04;

const TAKEN = 'another program has the port: stop it (fuser shows which)';
const NOT_A_PORT = 'it is not a serial port: check the path';
const EXPLANATIONS: Record<string, string> = {
  ENOENT: 'there is no such device: plug it in, or see "lapb-gateway ports"',
  ENXIO: 'no hardware is behind it: plug it in, or see "lapb-gateway ports"',
  ENODEV: 'no hardware is behind it: plug it in, or see "lapb-gateway ports"',
  EACCES: "permission denied: add the gateway's user to the device's group (usually dialout)",
  EPERM: 'permission denied: allow the device to the service (DeviceAllow) or to the container',
  EBUSY: TAKEN,
  EISDIR: NOT_A_PORT,
};

export async function openSerial(config: SerialLineConfig, events: WireEvents): Promise<Opened> {
  const { descriptor, port } = await openTwice(config);
  try {
    const speed = await port.speed().catch(() => config.speed);
    // A driver that lacks a speed takes another, and serialport does not look.
    if (Math.abs(speed / config.speed - 1) > SPEED_TOLERANCE) {
      events.warning?.(`The port runs at ${speed} bit/s, not ${config.speed}: choose a speed that it has`);
    }
    const waiting = config.carrier ? await carrierProblem(port) : undefined;
    const terminal = new Terminal(descriptor, events);
    const stopWatching = config.carrier ? watchCarrier(port, events) : undefined;
    return {
      waiting,
      wire: {
        write: (bytes) => terminal.write(bytes),
        setReading: (on) => terminal.setReading(on),
        close: () => {
          stopWatching?.();
          terminal.close();
          return port.close();
        },
      },
    };
  } catch (error) {
    await port.close();
    throw error;
  }
}

/** The bytes get a descriptor of their own: libuv would replace the binding's, and the lock would go with it. */
async function openTwice(config: SerialLineConfig): Promise<{ descriptor: number; port: Port }> {
  let descriptor: number | undefined;
  try {
    descriptor = await promisify(open)(config.path, TERMINAL_FLAGS);
    if (!isatty(descriptor)) throw new Error(NOT_A_PORT);
    // serialport changes a port's settings before it asks for the lock, which would upset the program that has it.
    if (isLocked(descriptor)) throw new Error(TAKEN);
    return { descriptor, port: await Port.open(config) };
  } catch (error) {
    if (descriptor !== undefined) await promisify(close)(descriptor).catch(() => {});
    throw new Error(`cannot open ${config.path}: ${explainOpening(error)}`, { cause: error });
  }
}

/** serialport's own errors carry no code. */
function explainOpening(error: unknown): string {
  const message = EXPLANATIONS[codeOf(error) ?? ''] ?? explain(error);
  if (/cannot lock/i.test(message)) return TAKEN;
  return /too many open files/i.test(message) ? explain({ code: 'EMFILE' }) : message;
}

/** The port stays open whatever the answer, since closing it would drop DTR. */
function carrierProblem(port: Port): Promise<string | undefined> {
  return port.hasCarrier().then(
    (present) => (present ? undefined : NO_CARRIER),
    () => 'its modem lines cannot be read: set carrier: false if it has none',
  );
}

function watchCarrier(port: Port, events: WireEvents): () => void {
  let watching = true;
  const timer = setTimeout(async () => {
    const problem = await carrierProblem(port);
    if (!watching) return;
    if (problem) events.down(problem);
    else events.up();
    timer.refresh();
  }, CARRIER_POLL_MS);
  return () => {
    watching = false;
    clearTimeout(timer);
  };
}
