import { openSync, writeFileSync } from 'node:fs';
import { replies } from '../control/client.js';
import type { TraceGap, TraceRecord, TraceStart } from '../control/protocol.js';
import { OperatorError, explain } from '../net/errors.js';
import { Exit, stopSignal } from './exit.js';
import { pcapHeader } from './pcap.js';
import type { RemoteOptions } from './remote.js';
import { asCapture, asText } from './trace-text.js';

export interface TraceOptions extends RemoteOptions {
  readonly pcap?: string;
  readonly count?: number;
}

type Write = (data: string | Uint8Array) => unknown;

/** Each write is whole before the next, so a capture can be cut off anywhere. */
function openOutput(pcap: string | undefined): Write {
  if (pcap === undefined || pcap === '-') {
    return (data) =>
      process.stdout.write(data) || new Promise((resolve) => process.stdout.once('drain', resolve));
  }
  const orExplain = <Result>(work: () => Result): Result => {
    try {
      return work();
    } catch (error) {
      throw new OperatorError(`Cannot write ${pcap}: ${explain(error)}`);
    }
  };
  // Frames hold users' data.
  const file = orExplain(() => openSync(pcap, 'w', 0o600));
  return (data) => orExplain(() => writeFileSync(file, data));
}

async function follow(link: string, { socket, pcap, count = Infinity }: TraceOptions): Promise<void> {
  const stream = replies(socket, { command: 'trace', link });
  const start = (await stream.next()).value as TraceStart | undefined;
  if (!start) throw new OperatorError('The gateway closed the connection without an answer.');
  const write = openOutput(pcap);
  if (pcap !== undefined) await write(pcapHeader());
  console.error(`Tracing ${link}. Ctrl-C stops.`);
  let left = count;
  for await (const record of stream as AsyncGenerator<TraceRecord | TraceGap>) {
    if ('dropped' in record) {
      console.error(`${record.dropped} frames are missing here: this tracer was too slow.`);
      continue;
    }
    await write(pcap === undefined ? asText(record, start) : asCapture(record, start));
    if (--left === 0) return;
  }
  console.error(`${link} was removed, or the gateway stopped.`);
}

export async function trace(link: string, options: TraceOptions): Promise<number> {
  if (options.pcap === '-' && process.stdout.isTTY) {
    console.error('A capture is not for a terminal: pipe it into "wireshark -k -i -", or name a file.');
    return Exit.usage;
  }
  await Promise.race([follow(link, options), stopSignal()]);
  return Exit.ok;
}
