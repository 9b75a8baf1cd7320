import type { Claim, Claims } from './claims.js';
import type { Written } from './inherit.js';
import type { LineConfig, PortSettings } from './model.js';
import type { Place } from './place.js';
import type { LineInput } from './schema.js';

/** `own` is what the link wrote itself: a default that does not suit this line is passed over in silence. */
export function resolveLine(
  name: string,
  { input, place }: Written<LineInput>,
  own: LineInput,
  claims: Claims,
): LineConfig | undefined {
  const claim = (key: string): Claim => ({ owner: `the line of link "${name}"`, place: place.at(key) });
  const lacks = (key: string, example: string): undefined =>
    place.lacks(key, `a line of type ${input.type} needs "${key}", as in ${key}: ${example}`);

  const framing = input.type === 'udp' ? 'datagram' : (input.framing ?? 'async');
  const common = {
    framing,
    fcs: (framing === 'length' || framing === 'datagram') && (input.fcs ?? false),
    ...(input.speed !== undefined && { speed: input.speed }),
  } as const;
  if (input.framing || !place.at('framing').written) checkFcs(framing, own.fcs, place.at('fcs'));

  switch (input.type) {
    case 'serial': {
      const settings = portSettings(input, place);
      checkLocalParity(settings, place.at('parity'));
      if (!input.path) return lacks('path', '/dev/ttyUSB0');
      return { type: 'serial', ...common, ...settings, path: claims.device(input.path, claim('path')) };
    }
    case 'rfc2217': {
      const settings = portSettings(input, place);
      if (!input.connect) return lacks('connect', 'HOST:PORT');
      const connect = claims.server('rfc2217', input.connect, claim('connect'));
      return { type: 'rfc2217', ...common, ...settings, connect };
    }
    case 'pty':
      if (!input.path) return lacks('path', './line0');
      return { type: 'pty', ...common, path: claims.file(input.path, claim('path')) };
    case 'udp': {
      const bind = input.bind ? claims.port('udp', input.bind, claim('bind')) : lacks('bind', 'HOST:PORT');
      const remote = input.remote ?? lacks('remote', 'HOST:PORT');
      return bind && remote && { type: 'udp', ...common, bind, remote };
    }
    default: {
      const { connect, listen } = own.connect || own.listen ? own : input;
      if (connect && listen) {
        return place.at('listen').keyError('a line of type tcp takes "connect" or "listen"; remove one');
      }
      if (listen) return { type: 'tcp', ...common, listen: claims.listener(listen, claim('listen')) };
      if (connect)
        return { type: 'tcp', ...common, connect: claims.server('tcp', connect, claim('connect')) };
      return place.lacks(
        ['connect', 'listen'],
        'a line of type tcp needs connect: HOST:PORT or listen: PORT',
      );
    }
  }
}

function checkFcs(framing: LineConfig['framing'], fcs: boolean | undefined, place: Place): void {
  if (fcs === true && framing === 'x25-asy') {
    place.error('x25-asy framing has no FCS; remove "fcs", or use framing: async');
  }
  if (fcs === false && (framing === 'async' || framing === 'sync')) {
    place.error(`${framing} framing always has an FCS; remove "fcs", or use framing x25-asy or length`);
  }
}

/** serialport has no way to set these on Linux. */
function checkLocalParity({ parity }: PortSettings, place: Place): void {
  if (parity !== 'mark' && parity !== 'space') return;
  place.error(
    `a local serial port cannot be set to ${parity} parity; use none, even or odd, or type rfc2217`,
  );
}

function portSettings(input: LineInput, place: Place): PortSettings {
  const { framing } = input;
  if (input.flow_control === 'xonxoff' && framing !== undefined && framing !== 'async') {
    place
      .at('flow_control')
      .error(`${framing} framing cannot keep XON and XOFF out of the data; use rtscts, or framing: async`);
  }
  return {
    speed: input.speed ?? 9600,
    parity: input.parity ?? 'none',
    stopBits: input.stop_bits ?? 1,
    flowControl: input.flow_control ?? 'none',
    carrier: input.carrier ?? false,
  };
}
