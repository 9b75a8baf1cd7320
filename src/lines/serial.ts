// A serial port. serialport opens, locks and configures it and reads its modem lines; `Terminal` moves the bytes.
import { accessSync, constants, openSync } from 'node:fs';
import { SerialPort } from 'serialport';
import type { SerialLineConfig } from '../config/model.js';
import { codeOf, explain } from '../net/errors.js';
import { TERMINAL_FLAGS, Terminal } from './terminal.js';
import { NO_CARRIER, type Opened, type WireEvents } from './wire.js';

type Port = Awaited<ReturnType<typeof SerialPort.binding.open>>;

const CARRIER_POLL_MS = 200;

export async function openSerial(config: SerialLineConfig, events: WireEvents): Promise<Opened> {
  let port: Port | undefined;
  try {
    // serialport's own errors carry no code.
    accessSync(config.path, constants.R_OK | constants.W_OK);
    port = await SerialPort.binding.open({
      path: config.path,
      baudRate: config.speed,
      // The configuration refuses mark and space here.
      parity: config.parity as 'none' | 'even' | 'odd',
      stopBits: config.stopBits,
      rtscts: config.flowControl === 'rtscts',
      xon: config.flowControl === 'xonxoff',
      xoff: config.flowControl === 'xonxoff',
    });
    const hasCarrier = !config.carrier || (await readCarrier(port));
    // A descriptor of its own: libuv would replace the binding's, and the lock would go with it.
    const terminal = new Terminal(openSync(config.path, TERMINAL_FLAGS), events);
    const stopWatching = config.carrier ? watchCarrier(port, events) : undefined;
    const opened = port;
    return {
      waiting: hasCarrier ? undefined : NO_CARRIER,
      wire: {
        write: (bytes) => terminal.write(bytes),
        setReading: (on) => terminal.setReading(on),
        close: () => {
          stopWatching?.();
          terminal.close();
          return closePort(opened);
        },
      },
    };
  } catch (error) {
    if (port) await closePort(port);
    throw new Error(`cannot open ${config.path}: ${explainOpening(error)}`, { cause: error });
  }
}

function explainOpening(error: unknown): string {
  const message = explain(error);
  if (codeOf(error) === 'ENOENT') return 'there is no such device: plug it in, or see "lapb-gateway ports"';
  if (codeOf(error) === 'EACCES' || /permission denied|not permitted/i.test(message)) {
    return "permission denied: add the gateway's user to the device's group (usually dialout)";
  }
  if (/cannot lock|busy/i.test(message)) return 'another program has the port: stop it (fuser shows which)';
  if (/too many open files/i.test(message)) return explain({ code: 'EMFILE' });
  if (/inappropriate ioctl/i.test(message)) return 'it is not a serial port: check the path';
  return message;
}

async function readCarrier(port: Port): Promise<boolean> {
  try {
    return (await port.get()).dcd;
  } catch (error) {
    throw new Error('its modem lines cannot be read: set carrier: false if it has none', { cause: error });
  }
}

function watchCarrier(port: Port, events: WireEvents): () => void {
  let watching = true;
  const timer = setTimeout(async () => {
    try {
      if (await readCarrier(port)) events.up();
      else events.down(NO_CARRIER);
      if (watching) timer.refresh();
    } catch (error) {
      events.failed(explain(error));
    }
  }, CARRIER_POLL_MS);
  return () => {
    watching = false;
    clearTimeout(timer);
  };
}

/** The last close of a tty waits for its output to drain, so that is dropped first. A port that has gone fails both. */
async function closePort(port: Port): Promise<void> {
  await port.flush().catch(() => {});
  await port.close().catch(() => {});
}
