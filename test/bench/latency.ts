// One message on an idle line, beside two socat relays joined by a pty.
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { MessageClient } from '../support/client.js';
import { onCleanUp } from '../support/cleanup.js';
import { TestGateway } from '../support/gateway.js';
import { clientsOf, delays, lines } from './load.js';
import { print, progress, quantile, verdict } from './report.js';

const ROUNDS = 10;
const MESSAGES_A_ROUND = 200;
const GAP_MS = 3;

async function socat(terminal: string): Promise<MessageClient> {
  const child = spawn('socat', ['-d', '-d', terminal, 'TCP-LISTEN:0,bind=127.0.0.1,nodelay']);
  child.on('error', () => console.error('This part needs socat.'));
  onCleanUp(() => child.kill('SIGKILL'));
  for await (const line of createInterface(child.stderr)) {
    const address = /listening on AF=2 (\S+)/.exec(line)?.[1];
    if (address) return MessageClient.connect(address);
  }
  throw new Error('socat did not listen');
}

export async function latency(): Promise<void> {
  const gateway = await TestGateway.start({ links: lines(1) });
  await gateway.up();
  const path = gateway.path('socat.pty');
  const ends = {
    socat: [await socat(`PTY,link=${path},rawer`), await socat(`OPEN:${path},rawer`)],
    gateway: [...(await clientsOf(gateway)).values()],
  };
  const delaysMs = { socat: [] as number[], gateway: [] as number[] };
  // Taking turns, so that both meet the same machine. The first round only warms up.
  for (let round = 0; round <= ROUNDS; round++) {
    if (round % 5 === 0) progress(`round ${round} of ${ROUNDS}`);
    for (const [name, [from, to]] of Object.entries(ends)) {
      const measured = await delays(from, to, GAP_MS, (count) => count === MESSAGES_A_ROUND);
      if (round > 0) delaysMs[name].push(...measured);
    }
  }
  const ratio = quantile(delaysMs.gateway, 0.5) / quantile(delaysMs.socat, 0.5);
  print([
    ['', 'median µs', '99th percentile µs'],
    ...Object.entries(delaysMs).map(([name, all]) => [
      name,
      ...[0.5, 0.99].map((share) => Math.round(1000 * quantile(all, share))),
    ]),
  ]);
  verdict(`median at most 5 times socat's (it is ${ratio.toFixed(1)})`, ratio <= 5);
}
