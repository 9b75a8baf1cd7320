// Every limit and timer of the packet layer and the switch. docs/x25.md states them for operators.

export const MAX_CHANNEL = 4095;
export const MAX_PACKET_SIZE = 4096;
export const dataHeaderBytes = (modulo: 8 | 128): number => (modulo === 8 ? 3 : 4);
/** The longest packet: a modulo-128 header and a full data field. */
export const MAX_PACKET_BYTES = MAX_PACKET_SIZE + 4;
export const MAX_FACILITY_BYTES = 109;
export const MAX_USER_DATA_BYTES = 16;
export const MAX_FAST_SELECT_BYTES = 128;
export const MAX_INTERRUPT_BYTES = 32;

/** Data that one leg may have passed to the other, and not seen taken, before it holds back its own peer. */
export const CREDIT_BYTES = 8192;
/** Charged for each piece of data besides its bytes, so that empty packets are bounded too. */
export const CREDIT_OVERHEAD_BYTES = 32;

/** Packets other than data that may wait for one link. No call is placed past half of this. */
export const MAX_LINK_CONTROL_PACKETS = 16_384;
/** The same for one XOT connection, which is closed when its peer lets more pile up. */
export const MAX_XOT_CONTROL_PACKETS = 4096;
/**
 * What one link may have in the rings. Past the first its peer gets RNR. The second counts the signals that
 * no call's credit bounds, and a call that would go past it is cleared.
 */
export const RING_CREDIT = { bytesToSwitch: 1024 * 1024, signalsToWorker: 65_536 };

/** Open connections of one XOT or call listener. */
export const MAX_LISTENER_CONNECTIONS = 8192;
/** One message on a framed TCP connection, if its header can count that far. */
export const MAX_MESSAGE_BYTES = 1024 * 1024;
/** Bytes that may wait for a TCP reader. Credit keeps it far lower unless a peer keeps resetting. */
export const MAX_UNWRITTEN_BYTES = 4 * 1024 * 1024;

/** T10 to T13 for a DCE and for XOT, T20 to T23 for a DTE. */
export const DCE_TIMERS = { restartMs: 60_000, callMs: 180_000, resetMs: 60_000, clearMs: 60_000 };
export const DTE_TIMERS = { restartMs: 180_000, callMs: 200_000, resetMs: 180_000, clearMs: 180_000 };
/** Times a Reset or a Clear is sent in all. */
export const TRIES = 2;

/** How long the last data of a cleared call waits for a receiver that takes none of it. */
export const DRAIN_TIMEOUT_MS = 180_000;
/** How long a new XOT connection has to send its call. */
export const XOT_CALL_TIMEOUT_MS = 10_000;
/** How long a connection that we have ended is still read, so that closing destroys nothing in flight. */
export const LINGER_MS = 2000;
export const KEEPALIVE_MS = 30_000;
/** The first and the longest wait before a PVC's TCP server is tried again. */
export const PVC_RETRY_MS = { first: 250, longest: 5000 };
