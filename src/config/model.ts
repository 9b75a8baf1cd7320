// A configuration once it has been checked: every default filled in, every duration in milliseconds.
// It is plain data, so a reload compares two of them to see what changed.

import type { MessageFramingName } from '../framing/messages.js';
import type { ChannelRange } from '../x25/channels.js';

export type { ChannelRange };

export interface HostPort {
  readonly host: string;
  readonly port: number;
}

export type ListenAddress = HostPort | { readonly path: string };

export interface Config {
  readonly http: { readonly listen: ListenAddress };
  /** Without a `socket` the gateway picks the default place. */
  readonly control: { readonly socket?: string };
  readonly log: { readonly level: 'trace' | 'debug' | 'info' | 'warn' | 'error' | 'fatal' | 'silent' };
  /** Absent: fit the cores and the links. */
  readonly workers?: number;
  readonly links: readonly LinkConfig[];
  readonly x25: X25Config;
}

export interface LinkConfig {
  readonly name: string;
  readonly line: LineConfig;
  readonly service: ServiceConfig;
  readonly role: 'dte' | 'dce' | 'auto';
  readonly modulo: 8 | 128 | 'auto';
  readonly addresses: 'single' | 'multilink';
  readonly window: number;
  readonly t1Ms: number;
  /** 0: acknowledge as soon as is useful. */
  readonly t2Ms: number;
  /** Absent: never poll an idle link. */
  readonly t4Ms?: number;
  readonly n2: number;
  readonly maxPayload: number;
  readonly srej: boolean;
  readonly start: 'sabm' | 'disc' | 'wait';
}

interface AnyLine {
  /** `datagram` on a `udp` line, and nowhere else. */
  readonly framing: 'async' | 'sync' | 'x25-asy' | 'length' | 'datagram';
  /** Adds the FCS to `length` and `datagram`. */
  readonly fcs: boolean;
  /** Bit/s. Absent: the line is not paced. */
  readonly speed?: number;
}

export interface PortSettings {
  readonly speed: number;
  readonly parity: 'none' | 'even' | 'odd' | 'mark' | 'space';
  readonly stopBits: 1 | 2;
  readonly flowControl: 'none' | 'rtscts' | 'xonxoff';
  readonly carrier: boolean;
}

export type SerialLineConfig = AnyLine & PortSettings & { readonly type: 'serial'; readonly path: string };
export type PtyLineConfig = AnyLine & { readonly type: 'pty'; readonly path: string };
export type TcpLineConfig = AnyLine & { readonly type: 'tcp' } & (
    { readonly connect: HostPort } | { readonly listen: ListenAddress }
  );
export type Rfc2217LineConfig = AnyLine &
  PortSettings & { readonly type: 'rfc2217'; readonly connect: HostPort };
export type UdpLineConfig = AnyLine & {
  readonly type: 'udp';
  readonly bind: HostPort;
  readonly remote: HostPort;
};
export type LineConfig = SerialLineConfig | PtyLineConfig | TcpLineConfig | Rfc2217LineConfig | UdpLineConfig;

export type MessageFraming = MessageFramingName;

export interface MessagesServiceConfig {
  readonly type: 'messages';
  readonly listen: ListenAddress;
  readonly framing: MessageFraming;
  readonly events: boolean;
}

export type PvcConfig = { readonly channel: number } & (
  | { readonly type: 'listen'; readonly listen: ListenAddress; readonly framing: MessageFraming }
  | { readonly type: 'tcp'; readonly connect: HostPort; readonly framing: MessageFraming }
  | { readonly type: 'link'; readonly link: string; readonly farChannel: number }
);

export interface X25ServiceConfig {
  readonly type: 'x25';
  readonly modulo: 8 | 128;
  readonly packetSize: number;
  readonly window: number;
  readonly channels: {
    readonly incoming?: ChannelRange;
    readonly twoWay?: ChannelRange;
    readonly outgoing?: ChannelRange;
  };
  readonly pvcs: readonly PvcConfig[];
}

export type ServiceConfig = MessagesServiceConfig | { readonly type: 'echo' } | X25ServiceConfig;

export type RouteTarget =
  | { readonly type: 'link'; readonly link: string }
  | { readonly type: 'xot'; readonly connect: HostPort }
  | { readonly type: 'tcp'; readonly connect: HostPort; readonly framing: MessageFraming }
  | { readonly type: 'echo' };

export interface RouteConfig {
  /** Digits, `?` and `*`. */
  readonly called?: string;
  readonly calling?: string;
  /** Lower-case hex: the call's user data starts with these bytes. */
  readonly userData?: string;
  readonly from?: string;
  /** Tried in order. */
  readonly to: readonly RouteTarget[];
}

export interface CallListenerConfig {
  readonly listen: ListenAddress;
  readonly framing: MessageFraming;
  /** `calling` and `userData` (hex) are empty where none was given. */
  readonly call: { readonly called: string; readonly calling: string; readonly userData: string };
}

export interface Subnet {
  readonly address: string;
  readonly prefix: number;
}

export interface X25Config {
  readonly xot?: { readonly listen: ListenAddress; readonly allow: readonly Subnet[] };
  readonly routes: readonly RouteConfig[];
  readonly listeners: readonly CallListenerConfig[];
}
