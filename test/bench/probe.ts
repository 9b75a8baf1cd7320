// probe.ts FROM TO SECONDS: prints the delays of single messages. It has a process of its own, so that the
// work of loading and scraping the gateway is not taken for the gateway's.
import { MessageClient } from '../support/client.js';
import { delays } from './load.js';

const WARM_UP_MESSAGES = 200;

const [from, to] = await Promise.all(
  process.argv.slice(2, 4).map((address) => MessageClient.connect(address)),
);
await delays(from, to, 1, (count) => count === WARM_UP_MESSAGES);
const endMs = performance.now() + 1000 * Number(process.argv[4]);
console.log(JSON.stringify(await delays(from, to, 1, () => performance.now() > endMs)));
for (const { socket } of [from, to]) socket.destroy();
