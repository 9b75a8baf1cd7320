import { once } from 'node:events';
import { type Socket, connect } from 'node:net';
import { OperatorError, codeOf, explain } from '../net/errors.js';
import { defaultSockets } from './location.js';
import type { Request } from './protocol.js';

/** A reload drains links, which is the longest that a gateway keeps us waiting. */
const ANSWER_TIMEOUT_MS = 20_000;

async function reach(path: string | undefined): Promise<Socket> {
  const paths = path === undefined ? defaultSockets() : [path];
  let trouble = `No gateway answers at ${paths.join(' or ')}. Start one, or give its control socket with --socket.`;
  for (const candidate of paths) {
    const socket = connect({ path: candidate });
    try {
      await once(socket, 'connect');
      return socket;
    } catch (error) {
      if (codeOf(error) === 'EACCES')
        trouble = `${candidate} is for the gateway's own user: run this as that user or as root.`;
    }
  }
  throw new OperatorError(trouble);
}

/** Every reply to a request. The socket is read no faster than they are taken. */
export async function* replies(path: string | undefined, request: Request): AsyncGenerator<unknown> {
  const socket = await reach(path);
  socket.setTimeout(ANSWER_TIMEOUT_MS, () => socket.destroy(new Error('it does not answer')));
  socket.write(`${JSON.stringify(request)}\n`);
  let rest = '';
  try {
    for await (const text of socket.setEncoding('utf8')) {
      socket.setTimeout(0);
      const lines = `${rest}${text}`.split('\n');
      rest = lines.pop()!;
      for (const line of lines) {
        const reply = JSON.parse(line) as { error?: string };
        if (reply.error) throw new OperatorError(reply.error);
        yield reply;
      }
    }
  } catch (error) {
    throw error instanceof OperatorError ? error : new OperatorError(`Lost the gateway: ${explain(error)}`);
  }
}

export async function ask<Reply>(path: string | undefined, request: Request): Promise<Reply> {
  for await (const reply of replies(path, request)) return reply as Reply;
  throw new OperatorError('The gateway closed the connection without an answer.');
}
