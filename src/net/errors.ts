/** A failure that is the operator's to mend. Its message is all that they need, so it gets no stack trace. */
export class OperatorError extends Error {}

const OUT_OF_DESCRIPTORS =
  'the gateway has run out of file descriptors: raise its limit (LimitNOFILE, ulimit -n)';

const EXPLANATIONS: Record<string, string> = {
  EADDRINUSE: 'the address is in use: stop the program that has it (ss -lp shows which), or choose another',
  EADDRNOTAVAIL: 'this host has no such address: use one of its own',
  EACCES:
    'permission denied: check the owner and mode of the path; a port below 1024 needs CAP_NET_BIND_SERVICE',
  EMFILE: OUT_OF_DESCRIPTORS,
  ENFILE: 'the host has run out of file descriptors: raise fs.file-max',
  ENOENT: 'no such file or folder: check the path',
  EROFS: 'the file system is read-only: choose another path',
  ECONNREFUSED: 'the connection was refused: check the port, and that the server runs',
  ECONNRESET: 'the far end reset the connection',
  EPIPE: 'the far end closed the connection',
  ETIMEDOUT: 'the far end does not answer: check the address and the network',
  EHOSTUNREACH: 'the host cannot be reached: check the address and the network',
  ENETUNREACH: 'the network cannot be reached: check the address and the routes',
  ENOTFOUND: 'the host name is unknown: check its spelling',
  EAI_AGAIN: 'the host name could not be looked up: check the name server',
  EIO: 'the device has gone: check that it is plugged in',
};

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

export function isOutOfDescriptors(error: unknown): boolean {
  return codeOf(error) === 'EMFILE' || codeOf(error) === 'ENFILE';
}

/** A system error in words, with its remedy where there is one. */
export function explain(error: unknown): string {
  const code = codeOf(error);
  const explanation = code && EXPLANATIONS[code];
  if (explanation) return `${explanation} (${code})`;
  return error instanceof Error ? error.message : String(error);
}

/** For `catch`: says whose failure it was. */
export function naming(owner: string): (error: unknown) => never {
  return (error) => {
    throw new OperatorError(`${owner}: ${explain(error)}`, { cause: error });
  };
}
