// Captures that Wireshark opens with no settings. It cannot read the link type registered for LAPB, so each
// record is an "upper-layer PDU": tags that name a dissector and a direction, and then the bytes.

const UPPER_LAYER_PDU = 252;
const SNAP_LENGTH = 65_535;
const DISSECTOR_TAG = 12;
const PROTOCOL_COLUMN_TAG = 33;
const DIRECTION_TAG = 35;

export function pcapHeader(): Buffer {
  const header = Buffer.alloc(24);
  header.writeUInt32BE(0xa1b2c3d4, 0);
  header.writeUInt16BE(2, 4);
  header.writeUInt16BE(4, 6);
  header.writeUInt32BE(SNAP_LENGTH, 16);
  header.writeUInt32BE(UPPER_LAYER_PDU, 20);
  return header;
}

function tag(type: number, value: Uint8Array): Buffer {
  const padding = Buffer.alloc(-value.length & 3);
  return Buffer.from([0, type, 0, value.length + padding.length, ...value, ...padding]);
}

/** With a `label` in place of a dissector, the bytes are left undecoded and the label is listed as their protocol. */
export function pcapRecord(
  atMs: number,
  as: 'lapb' | 'x.25' | { readonly label: string },
  fromDce: boolean,
  bytes: Uint8Array,
): Buffer {
  const body = Buffer.concat([
    ...(typeof as === 'string'
      ? [tag(DISSECTOR_TAG, Buffer.from(as))]
      : [tag(DISSECTOR_TAG, Buffer.from('data')), tag(PROTOCOL_COLUMN_TAG, Buffer.from(as.label))]),
    tag(DIRECTION_TAG, Uint8Array.of(0, 0, 0, Number(fromDce))),
    tag(0, Uint8Array.of()),
    bytes,
  ]);
  const header = Buffer.alloc(16);
  header.writeUInt32BE(Math.floor(atMs / 1000), 0);
  header.writeUInt32BE(Math.floor((atMs % 1000) * 1000), 4);
  header.writeUInt32BE(body.length, 8);
  header.writeUInt32BE(body.length, 12);
  return Buffer.concat([header, body]);
}
