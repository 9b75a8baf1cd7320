import assert from 'node:assert/strict';
import { LINK_ACTIONS, RequestReader } from '../../../src/control/protocol.js';
import { retainedBytes } from '../../support/memory.js';
import { pick } from '../../support/random.js';
import { inPieces, someBytes, someLength } from '../inputs.js';
import type { FuzzTarget } from '../target.js';

const MAX_REQUEST_BYTES = 4096;
/** V8 lists each failed JSON.parse until the next full collection, and the list's room is never given back. */
const COLLECT_EVERY = 50_000;
let inputs = 0;

export default ((random) => {
  const name = () => Buffer.from(someBytes(random, someLength(random, 1500))).toString('latin1');
  const odd = () => pick(random, [null, 7, true, [], ['status'], {}, 'constructor']);
  const requests = [
    () => ({ command: pick(random, ['status', 'reload']) }),
    () => ({ command: pick(random, ['status', 'trace']), link: name() }),
    () => ({ command: 'link', link: name(), action: pick(random, [...LINK_ACTIONS]) }),
    () => ({
      command: pick(random, ['status', 'trace', 'link']),
      link: pick(random, [name, odd])(),
      action: odd(),
    }),
    odd,
  ];
  return {
    valid: () => Buffer.from(`${JSON.stringify(pick(random, requests)())}\n`),
    feed(input) {
      if (++inputs % COLLECT_EVERY === 0) retainedBytes();
      const reader = new RequestReader();
      let request = undefined as ReturnType<RequestReader['take']>;
      inPieces(random, input, (piece) => (request ??= reader.take(piece)));
      const isWhole = input.includes(0x0a) || input.length >= MAX_REQUEST_BYTES;
      assert.equal(request !== undefined, isWhole, 'it answered early, or waits for ever');
      if (!request || 'error' in request) return false;

      assert.deepEqual(request, new RequestReader().take(input), 'the split mattered');
      const { command, link, action } = request as Record<string, any>;
      assert(['status', 'trace', 'link', 'reload'].includes(command), 'an unknown command passed');
      const needsLink = command === 'trace' || command === 'link' || link !== undefined;
      assert(!needsLink || typeof link === 'string', 'the link is not a name');
      assert(command !== 'link' || LINK_ACTIONS.includes(action), 'an unknown action passed');
      return true;
    },
  };
}) satisfies FuzzTarget;
