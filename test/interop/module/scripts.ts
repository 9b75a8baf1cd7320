// A step is a call, a frame from the peer (see notation.ts), or `wait`, which lasts until a timer does something.
// `drop` makes the next data indication return NET_RX_DROP, and `bytes` is a frame in hex.
import { LAPB_DCE } from '../../../src/index.js';

export interface Script {
  /** The state that it starts from, and its steps. */
  readonly name: string;
  readonly state: number;
  readonly modes: number[];
  readonly setUp: string[];
  readonly steps: string[];
}

const INTO_STATE = [
  [],
  ['connect'],
  ['connect', 'UA F', 'disconnect'],
  ['connect', 'UA F'],
  ['connect', 'UA F', 'RR1 r'],
];

function from(state: number, parms: string, scripts: string[], modes = [0]): Script[] {
  return scripts.map((steps) => ({
    name: `${state}${modes[0] === LAPB_DCE ? ' as DCE' : ''}: ${steps}`,
    modes,
    state,
    setUp: [...(parms ? [`set ${parms}`] : []), ...INTO_STATE[state]],
    steps: steps.split('; '),
  }));
}

const NO_TIMERS = 't1=200 t2=100';
const STIMULI = [
  ...['register', 'unregister', 'connect', 'disconnect', 'send aa', 'bytes', 'bytes 03'],
  ...['SABM P', 'SABM c', 'SABM F', 'SABM stranger', 'OTHER_SABM P', 'DISC P', 'DISC c'],
  ...['UA F', 'UA r', 'DM F', 'DM r', 'FRMR F', 'UNDEFINED P'],
  ...['I0,0 P aa', 'I0,0 c aa', 'RR0 P', 'RR0 r', 'RNR0 P', 'REJ0 P'],
];

const PROCEDURES = [
  ...[0, 1, 2, 3, 4].flatMap((state) => from(state, NO_TIMERS, STIMULI)),
  ...from(1, NO_TIMERS, ['SABM P; UA F', 'disconnect; UA F', 'DM F; connect; UA F']),
  ...from(2, NO_TIMERS, ['DISC P; UA F', 'connect; UA F; UA F']),
  ...from(3, `${NO_TIMERS} window=2`, [
    'send',
    'send a0; send a1; send a2; RR1 r; RR3 r',
    'send a0; send a1; send a2; I0,2 c bb',
    'send a0; send a1; REJ1 r',
    'send a0; send a1; SREJ0 r',
    'send a0; RNR1 r; send a1; RR1 r',
    'send a0; send a1; send a2; disconnect',
    'send a0; SABM P; send a1',
    'send a0; DISC P; SABM P; send a1',
  ]),
  ...from(3, NO_TIMERS, [
    'I0,0 c aa; send bb',
    'I0,0 c aa; I1,0 P bb',
    'I0,0 c aa; I0,0 c aa',
    'I0,0 c aa; I1,0 c bb; I2,0 c cc; I3,0 c dd',
    'I0,0 P',
    'I1,0 c bb; I2,0 c cc; I0,0 P aa',
    'I1,0 c bb; I2,0 P cc',
    'I0,0 F aa',
    'drop; I0,0 c aa; RR0 P; I0,0 P aa',
    'drop; I0,0 P aa',
    'RR0 F',
    'RR1 r',
    'I0,1 P aa',
    'RR0 P aa',
    'DISC P aa',
    'FRMR F; UA F',
  ]),
  ...from(4, NO_TIMERS, ['send aa; SABM P']),
];

const PARAMETERS = [
  ...from(0, '', [
    'get t1 t2 n2 window mode',
    'set t1=3 t2=4 n2=5 window=6 mode=6; get t1 t2 n2 window mode',
    'set t1=0; set t2=0; set n2=0; set window=0; set window=8; get t1 t2 n2 window',
    'set mode=1 window=127; set window=128; set mode=0; get window mode',
    'set mode=8; get mode',
    'unregister; unregister; get t1; set; connect; disconnect; send aa; SABM P; register',
  ]),
  ...from(3, NO_TIMERS, [
    'set t1=70 t2=20 n2=5; get t1 t2 n2',
    'set t1=700; get t1',
    'set mode=4; get mode',
    'set window=1; get window',
    'set window=9',
    'send 00 4101',
    'I0,0 P 00 4101',
  ]),
];

const ALL_MODES = [0, 1, 2, 3, 4, 5, 6, 7];
export const INSTANT = [...PROCEDURES.map((script) => ({ ...script, modes: ALL_MODES })), ...PARAMETERS];

const TIMERS = 't1=3 t2=1 n2=2';

export const TIMED = [
  ...from(0, TIMERS, ['wait']),
  ...from(0, TIMERS, ['wait; wait', 'wait; wait; wait'], [LAPB_DCE]),
  ...from(1, TIMERS, ['wait; UA F', 'wait; wait']),
  ...from(2, TIMERS, ['wait; UA F', 'wait; wait']),
  ...from(3, TIMERS, [
    'wait',
    'I0,0 c aa; wait',
    'send aa; RR1 r; wait',
    'send aa; wait',
    'send aa; wait; wait; wait',
    'RNR0 r; send aa; wait',
    'unregister; wait',
  ]),
  ...from(4, TIMERS, ['wait; wait; wait']),
];
