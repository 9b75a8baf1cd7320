// Two links joined by calls and a PVC. Input arrives on either, and time passes.
import assert from 'node:assert/strict';
import { describePacket } from '../../../src/x25/describe.js';
import { PacketLayer } from '../../../src/x25/packet-layer.js';
import { decodeSignal, encodeSignal } from '../../../src/x25/signal-codec.js';
import { below, pick } from '../../support/random.js';
import { Patch } from '../../x25/support/patch.js';
import { RoughPeer } from '../packets.js';
import type { FuzzTarget } from '../target.js';

const CHANNELS = {
  incoming: { first: 2, last: 2 },
  twoWay: { first: 3, last: 4 },
  outgoing: { first: 5, last: 5 },
};

const target: FuzzTarget = (random) => {
  let nowMs = 0;
  let passedOn = false;
  const lines = [0, 1].map((side) => {
    const role = pick(random, ['dte', 'dce'] as const);
    const settings = {
      modulo: pick(random, [8, 128] as const),
      packetSize: 128,
      window: pick(random, [2, 7]),
      maxPacketBytes: pick(random, [132, 1503, 4100]),
      channels: CHANNELS,
      permanentChannels: [1],
    };
    const layer = new PacketLayer(settings, (leg, signal) => {
      passedOn = true;
      patch.emit(side, leg, decodeSignal(encodeSignal(signal)));
    });
    layer.linkUp(role, nowMs);
    return { layer, role, peer: new RoughPeer(random, { ...settings, role }, [1, 2, 3, 4, 5]) };
  });
  const patch = new Patch(lines.map(({ layer }) => layer));
  let line = lines[0];

  function exchange(): void {
    for (const { layer, peer } of lines) {
      if (layer.deadlineMs <= nowMs) layer.expire(nowMs);
      patch.run(nowMs);
      for (let packet; (packet = layer.pull(nowMs));) peer.hear(packet);
      peer.answer((packet) => layer.receive(packet, nowMs));
    }
  }

  function checkThatNothingOutlivesTheLinks(): void {
    for (const { layer } of lines) layer.linkDown();
    patch.run(nowMs);
    assert(
      patch.farLegs.every(({ size }) => size === 0),
      'a leg outlived its link',
    );
    for (const { layer, role } of lines) layer.linkUp(role, nowMs);
  }

  exchange();
  return {
    valid: () => line.peer.next(),
    feed(input) {
      assert.match(describePacket(input), /^[ -~]+$/);
      passedOn = false;
      line.layer.receive(input, nowMs);
      const accepted = passedOn;
      if (random() < 0.01) nowMs += below(random, 200_000);
      if (random() < 0.001) checkThatNothingOutlivesTheLinks();
      if (random() < 0.8) exchange();
      line = pick(random, lines);
      return accepted;
    },
  };
};

export default target;
