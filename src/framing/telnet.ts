// The client's side of Telnet with COM port control (RFC 2217), for one connection.
//
// FF starts a command, and is doubled where it is data. We ask for a binary stream and for COM-PORT, and
// send the port's settings once the server agrees. Data flows from the start and no reply is awaited,
// since servers leave some out and get others wrong.

const IAC = 0xff;
const DONT = 0xfe;
const DO = 0xfd;
const WONT = 0xfc;
const WILL = 0xfb;
const SB = 0xfa;
const SE = 0xf0;

const BINARY = 0;
const SUPPRESS_GO_AHEAD = 3;
const COM_PORT = 44;
const KNOWN_OPTIONS = [BINARY, SUPPRESS_GO_AHEAD, COM_PORT];

const SET_SPEED = 1;
const SET_DATA_SIZE = 2;
const SET_PARITY = 3;
const SET_STOP_BITS = 4;
const SET_CONTROL = 5;
const MODEM_STATE_NOTICE = 107;

const PARITY = { none: 1, odd: 2, even: 3, mark: 4, space: 5 };
const FLOW_CONTROL = { none: 1, xonxoff: 2, rtscts: 3 };
const DTR_ON = 8;
const RTS_ON = 11;
const CARRIER_BIT = 0x80;

/** A subnegotiation that runs longer has lost its end, and what follows is data again. */
const MAX_SUBNEGOTIATION_BYTES = 256;
/** A server that changes or asks for options more often is in a loop, which our silence ends. */
const MAX_NEGOTIATIONS = 256;

export interface ComPortSettings {
  readonly speed: number;
  readonly parity: keyof typeof PARITY;
  readonly stopBits: 1 | 2;
  readonly flowControl: keyof typeof FLOW_CONTROL;
}

export interface ComPortSink {
  /** What the port received: a part of the bytes given to `decode`. */
  data(bytes: Uint8Array): void;
  /** Bytes for the server, to be written as they are. The sink may keep them. */
  send(bytes: Uint8Array): void;
  /** The first state of DCD that the server reports, and each change. */
  carrier(on: boolean): void;
  /** Whether the server has agreed to COM-PORT, and so takes the port's settings. */
  comPort?(agreed: boolean): void;
}

/** The options of one end. One that is absent is off. */
type Options = Map<number, 'asked' | 'on'>;

export class ComPortClient {
  readonly #settings: ComPortSettings;
  readonly #sink: ComPortSink;
  readonly #ours: Options = new Map();
  readonly #theirs: Options = new Map();
  #negotiations = 0;
  /** The byte that awaits the next one: IAC, or WILL, WONT, DO or DONT. */
  #prefix: number | undefined;
  #subnegotiation: number[] | undefined;
  #carrier: boolean | undefined;

  constructor(settings: ComPortSettings, sink: ComPortSink) {
    this.#settings = settings;
    this.#sink = sink;
  }

  start(): void {
    const ask = (options: Options, verb: number, option: number): number[] => {
      if (options.has(option)) return [];
      options.set(option, 'asked');
      return [IAC, verb, option];
    };
    const requests = [
      ...KNOWN_OPTIONS.flatMap((option) => ask(this.#ours, WILL, option)),
      ...[BINARY, SUPPRESS_GO_AHEAD].flatMap((option) => ask(this.#theirs, DO, option)),
    ];
    this.#sink.send(Uint8Array.from(requests));
  }

  /** The bytes for the server. With no FF among them, they are `bytes` itself. */
  encode(bytes: Uint8Array): Uint8Array {
    let doubles = 0;
    for (let at = bytes.indexOf(IAC); at >= 0; at = bytes.indexOf(IAC, at + 1)) doubles++;
    if (doubles === 0) return bytes;
    const output = new Uint8Array(bytes.length + doubles);
    for (let at = 0, length = 0; at < bytes.length; at++) {
      output[length++] = bytes[at]!;
      if (bytes[at] === IAC) output[length++] = IAC;
    }
    return output;
  }

  /** Takes the server's bytes, split anywhere. */
  decode(bytes: Uint8Array): void {
    let at = 0;
    while (at < bytes.length) {
      if (!this.#isData(bytes[at++]!)) continue;
      const start = at - 1;
      const nextCommand = bytes.indexOf(IAC, at);
      at = nextCommand < 0 ? bytes.length : nextCommand;
      this.#sink.data(bytes.subarray(start, at));
    }
  }

  /** Acts on a byte that belongs to Telnet, or says that it is the port's. */
  #isData(byte: number): boolean {
    const prefix = this.#prefix;
    this.#prefix = undefined;
    if (prefix === undefined && byte === IAC) this.#prefix = IAC;
    else if (prefix === IAC && byte !== IAC) this.#onCommand(byte);
    else if (prefix !== undefined && prefix !== IAC) this.#negotiate(prefix, byte);
    else if (this.#subnegotiation === undefined) return true;
    else if (this.#subnegotiation.push(byte) > MAX_SUBNEGOTIATION_BYTES) this.#subnegotiation = undefined;
    return false;
  }

  #onCommand(command: number): void {
    const ended = this.#subnegotiation;
    this.#subnegotiation = command === SB ? [] : undefined;
    if (command >= WILL) this.#prefix = command;
    else if (command === SE && ended !== undefined) this.#onSubnegotiation(ended);
  }

  #onSubnegotiation([option, code, value]: number[]): void {
    if (option !== COM_PORT || code !== MODEM_STATE_NOTICE || value === undefined) return;
    const carrier = (value & CARRIER_BIT) !== 0;
    if (carrier === this.#carrier) return;
    this.#carrier = carrier;
    this.#sink.carrier(carrier);
  }

  /** Answers only a request for a change: never an answer, nor a request for what already holds. */
  #negotiate(verb: number, option: number): void {
    const aboutUs = verb === DO || verb === DONT;
    const wanted = verb === DO || verb === WILL;
    const options = aboutUs ? this.#ours : this.#theirs;
    const state = options.get(option);
    if (state === (wanted ? 'on' : undefined) || ++this.#negotiations > MAX_NEGOTIATIONS) return;

    const agreed = wanted && KNOWN_OPTIONS.includes(option);
    if (agreed) options.set(option, 'on');
    else options.delete(option);
    const [yes, no] = aboutUs ? [WILL, WONT] : [DO, DONT];
    if (state !== 'asked') this.#sink.send(Uint8Array.of(IAC, agreed ? yes : no, option));
    if (!aboutUs || option !== COM_PORT) return;
    if (agreed) this.#sendSettings();
    this.#sink.comPort?.(agreed);
  }

  #sendSettings(): void {
    const { speed, parity, stopBits, flowControl } = this.#settings;
    const commands = [
      [SET_SPEED, speed >>> 24, speed >>> 16, speed >>> 8, speed],
      [SET_DATA_SIZE, 8],
      [SET_PARITY, PARITY[parity]],
      [SET_STOP_BITS, stopBits],
      [SET_CONTROL, FLOW_CONTROL[flowControl]],
      [SET_CONTROL, DTR_ON],
    ];
    if (flowControl !== 'rtscts') commands.push([SET_CONTROL, RTS_ON]);
    const wrap = (command: number[]): number[] => [
      IAC,
      SB,
      COM_PORT,
      ...this.encode(Uint8Array.from(command)),
      IAC,
      SE,
    ];
    this.#sink.send(Uint8Array.from(commands.flatMap(wrap)));
  }
}
