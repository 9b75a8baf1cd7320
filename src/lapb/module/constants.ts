// The names and values are those of the Linux LAPB module's interface.

export const LAPB_OK = 0;
export const LAPB_BADTOKEN = 1;
export const LAPB_INVALUE = 2;
export const LAPB_CONNECTED = 3;
export const LAPB_NOTCONNECTED = 4;
export const LAPB_REFUSED = 5;
export const LAPB_TIMEDOUT = 6;
export const LAPB_NOMEM = 7;
/** What a function returns, and the reason that a callback is given. */
export type LapbCode = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7;

export const NET_RX_SUCCESS = 0;
export const NET_RX_DROP = 1;

export const LAPB_STANDARD = 0;
export const LAPB_EXTENDED = 1;
export const LAPB_SLP = 0;
export const LAPB_MLP = 2;
export const LAPB_DTE = 0;
export const LAPB_DCE = 4;

/** Disconnected. */
export const LAPB_STATE_0 = 0;
/** Connecting. */
export const LAPB_STATE_1 = 1;
/** Disconnecting. */
export const LAPB_STATE_2 = 2;
/** Connected. */
export const LAPB_STATE_3 = 3;
/** Frame reject. */
export const LAPB_STATE_4 = 4;
