// What a station does with each frame in each state, written from the procedures and not from the code.
//
// A row is  stimuli | with P/F = 0 | with P/F = 1 , and the first row that names a stimulus counts.
// `>` marks a command and `<` a response; `*>` is every command and `*` everything.
// A cell is the frames sent, then `+` if data went up, then `= state` if the state changed.
// An S frame shows its N(R), an I frame its N(S) and N(R), an FRMR its reason.
//
// A link that is up has sent I frames 0 and 1 and has received frame 0. Every valid N(R) here is 1.

/** Each is sent as a command and as a response, with and without P/F. */
export const STIMULI = {
  proper: [
    'i',
    'i-empty',
    'i-ahead',
    'rr',
    'rnr',
    'rej',
    'srej',
    'sabm',
    'sabm-other',
    'disc',
    'dm',
    'ua',
    'frmr',
  ],
  undefined: ['ui', 'xid', 'test'],
  withInformation: ['rr-long', 'rnr-long', 'rej-long', 'sabm-long', 'disc-long', 'dm-long', 'ua-long'],
  tooLong: ['i-long'],
  badNr: ['i-bad', 'rr-bad', 'rnr-bad', 'rej-bad'],
  invalid: ['short', 'foreign'],
};

const EVERYWHERE = `
  short> short< foreign> foreign< dm> dm-long> | |`;

const DISCONNECTED = `
  disc> sabm-other> | dm | dm F
  *>                |    | dm F
  *                 |    |`;

const ACCEPTING = `
  sabm> | ua = connected | ua F = connected`;

const ENDING = `
  sabm>       | ua                  | ua F
  sabm-other> | dm = disconnected   | dm F = disconnected
  disc>       | ua = disconnected   | ua F = disconnected
  dm< frmr<   | sabm P = connecting | sabm P = connecting`;

const TRANSFER = `${ENDING}
  i>                                  | rr 2 +                 | rr F 2 +
  i-empty>                            | rr 2                   | rr F 2
  i-ahead>                            | rej 1                  | rej F 1
  rr> rnr>                            |                        | rr F 1
  rr< rnr<                            |                        |
  rej>                                | i 1 1                  | rr F 1, i 1 1
  rej<                                | i 1 1                  | i 1 1
  ua<                                 | sabm P = connecting    | sabm P = connecting
  i-long>                             | frmr Y = frame_reject  | frmr F Y = frame_reject
  i-bad> rr-bad> rnr-bad> rej-bad>    | frmr Z = frame_reject  | frmr F Z = frame_reject
  rr-bad< rnr-bad< rej-bad<           | frmr Z = frame_reject  | frmr Z = frame_reject
  rr-long> rnr-long> rej-long>        | frmr WX = frame_reject | frmr F WX = frame_reject
  sabm-long> disc-long>               | frmr WX = frame_reject | frmr F WX = frame_reject
  rr-long< rnr-long< rej-long<        | frmr WX = frame_reject | frmr WX = frame_reject
  dm-long< ua-long<                   | frmr WX = frame_reject | frmr WX = frame_reject
  *>                                  | frmr W = frame_reject  | frmr F W = frame_reject
  *                                   | frmr W = frame_reject  | frmr W = frame_reject`;

/** In these two a third message is waiting, so that it shows whether the station may send. */
const PEER_BUSY = `
  sabm>    | ua, i 0 0    | ua F, i 0 0
  rr> rej> | i 1 1, i 2 1 | rr F 1, i 1 1, i 2 1
  rr< rej< | i 1 1, i 2 1 | i 1 1, i 2 1`;

const TIMER_RECOVERY = `
  sabm>    | ua, i 0 0 | ua F, i 0 0
  rej>     |           | rr F 1
  rr< rej< |           | i 1 1, i 2 1`;

const SITUATIONS = {
  'out of service': `sabm> | dm | dm F ${DISCONNECTED}`,
  waiting: `${ACCEPTING} ${DISCONNECTED}`,
  'between attempts': `dm< | sabm P = connecting | ${ACCEPTING} ${DISCONNECTED}`,
  'SABM sent': `${ACCEPTING}
    sabm-other> disc> | dm = disconnected | dm F = disconnected
    ua<               |                   | = connected
    dm<               |                   | = disconnected
    *                 |                   |`,
  'DISC sent': `
    sabm> sabm-other> | dm = disconnected | dm F = disconnected
    disc>             | ua                | ua F
    ua< dm<           |                   | = disconnected
    *                 |                   |`,
  transfer: TRANSFER,
  'REJ sent': `i-ahead> | | rr F 1 ${TRANSFER}`,
  busy: `
    i> i-empty> i-ahead> rr> rnr> |       | rnr F 1
    rej>                          | i 1 1 | rnr F 1, i 1 1 ${TRANSFER}`,
  'peer busy': `${PEER_BUSY} ${TRANSFER}`,
  'timer recovery': `${TIMER_RECOVERY} ${TRANSFER}`,
  'selective reject': `
    i-ahead> | srej 1 | srej F 1
    srej<    | i 1 1  | i 1 1 ${TRANSFER}`,
  'FRMR sent': `${ACCEPTING} ${ENDING}
    frmr> | sabm P = connecting | sabm P = connecting
    *>    | frmr again          | frmr F again
    *     |                     |`,
};

export type Situation = keyof typeof SITUATIONS;

export function expected(situation: Situation, stimulus: string, isCommand: boolean, pf: boolean) {
  const mark = isCommand ? '>' : '<';
  const rows = `${EVERYWHERE}\n${SITUATIONS[situation]}`.split('\n').map((row) => row.split('|'));
  const row = rows.find(([names]) =>
    names.split(' ').some((name) => [stimulus + mark, `*${mark}`, '*'].includes(name)),
  )!;
  const [action, state] = row[1 + Number(pf)].split('=');
  const frames = action.replace('+', '').split(',');
  return {
    frames: frames.map((frame) => frame.trim()).filter(Boolean),
    delivers: action.includes('+'),
    state: state?.trim(),
  };
}
