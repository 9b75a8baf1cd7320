// Why a call was cleared, reset or restarted: the standard's codes, and their words.

export interface Reason {
  readonly cause: number;
  readonly diagnostic: number;
}

export const ClearCause = {
  dteOriginated: 0x00,
  numberBusy: 0x01,
  invalidFacility: 0x03,
  congestion: 0x05,
  outOfOrder: 0x09,
  notObtainable: 0x0d,
  remoteProcedureError: 0x11,
  localProcedureError: 0x13,
  incompatibleDestination: 0x21,
} as const;

export const ResetCause = {
  outOfOrder: 0x01,
  remoteProcedureError: 0x03,
  localProcedureError: 0x05,
  remoteOperational: 0x09,
} as const;

export const RestartCause = { localProcedureError: 0x01, networkOperational: 0x07 } as const;

export const Diagnostic = {
  none: 0,
  badSendNumber: 1,
  badReceiveNumber: 2,
  invalidInR1: 17,
  invalidInP1: 20,
  invalidInP2: 21,
  invalidInP3: 22,
  invalidInP4: 23,
  invalidInD1: 27,
  invalidInD2: 28,
  invalidInD3: 29,
  unidentifiable: 33,
  oneWayChannel: 34,
  invalidOnPvc: 35,
  unassignedChannel: 36,
  rejectNotSubscribed: 37,
  tooShort: 38,
  tooLong: 39,
  badFormatIdentifier: 40,
  restartOnChannel: 41,
  conflictsWithFacility: 42,
  strayInterruptConfirmation: 43,
  secondInterrupt: 44,
  callExpired: 49,
  clearExpired: 50,
  resetExpired: 51,
  restartExpired: 52,
  badFacilityParameter: 66,
  badCalledAddress: 67,
  badCallingAddress: 68,
  badFacilityLength: 69,
  noFreeChannel: 71,
  callCollision: 72,
  duplicateFacility: 73,
  inconsistentQBit: 83,
  routingProblem: 120,
  maintenance: 122,
  notOperational: 162,
  resourceLimit: 163,
  abnormalDisconnection: 242,
} as const;

/** The reasons for which the gateway itself ends a call. */
export const Clearing = {
  normal: { cause: ClearCause.dteOriginated, diagnostic: Diagnostic.none },
  abnormal: { cause: ClearCause.dteOriginated, diagnostic: Diagnostic.abnormalDisconnection },
  noRoute: { cause: ClearCause.notObtainable, diagnostic: Diagnostic.badCalledAddress },
  linkDown: { cause: ClearCause.outOfOrder, diagnostic: Diagnostic.notOperational },
  connectionLost: { cause: ClearCause.outOfOrder, diagnostic: Diagnostic.none },
  shuttingDown: { cause: ClearCause.outOfOrder, diagnostic: Diagnostic.maintenance },
  noChannel: { cause: ClearCause.numberBusy, diagnostic: Diagnostic.noFreeChannel },
  collision: { cause: ClearCause.numberBusy, diagnostic: Diagnostic.callCollision },
  unreachable: { cause: ClearCause.congestion, diagnostic: Diagnostic.routingProblem },
  overloaded: { cause: ClearCause.congestion, diagnostic: Diagnostic.resourceLimit },
  badStream: { cause: ClearCause.remoteProcedureError, diagnostic: Diagnostic.none },
  tooLong: { cause: ClearCause.incompatibleDestination, diagnostic: Diagnostic.tooLong },
} as const satisfies Record<string, Reason>;

export function procedureError(diagnostic: number): Reason {
  return { cause: ClearCause.localProcedureError, diagnostic };
}

/** A DTE may send only 00, or a cause with bit 8 set; setting that bit keeps the network's meaning legible. */
export function causeFromDte(cause: number): number {
  return cause === 0 ? 0 : cause | 0x80;
}
