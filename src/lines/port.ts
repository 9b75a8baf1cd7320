// serialport's native calls, without its port object. That makes a poller, which we would not use and which is
// never freed, so a device that comes and goes would cost memory for ever.
import * as native from '@serialport/bindings-cpp/dist/load-bindings.js';
import type { SerialLineConfig } from '../config/model.js';

/** A serial port, locked and configured. */
export class Port {
  private constructor(private readonly descriptor: number) {}

  static async open({ path, speed, parity, stopBits, flowControl }: SerialLineConfig): Promise<Port> {
    const descriptor: number = await native.asyncOpen(path, {
      baudRate: speed,
      dataBits: 8,
      parity,
      stopBits,
      rtscts: flowControl === 'rtscts',
      xon: flowControl === 'xonxoff',
      xoff: flowControl === 'xonxoff',
      xany: false,
      hupcl: true,
      lock: true,
      vmin: 1,
      vtime: 0,
    });
    return new Port(descriptor);
  }

  async speed(): Promise<number> {
    return (await native.asyncGetBaudRate(this.descriptor)).baudRate;
  }

  async hasCarrier(): Promise<boolean> {
    return (await native.asyncGet(this.descriptor)).dcd;
  }

  /** The last close of a tty waits for its output to drain, so that is dropped first. A port that has gone fails both. */
  async close(): Promise<void> {
    await native.asyncFlush(this.descriptor).catch(() => {});
    await native.asyncClose(this.descriptor).catch(() => {});
  }
}
