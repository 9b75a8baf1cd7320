// The yardstick: serialport's stream sends back what it reads, on every path given, and does nothing else.
import { SerialPort } from 'serialport';

const opened = process.argv.slice(2).map((path) => {
  const port = new SerialPort({ path, baudRate: 4_000_000 });
  port.on('data', (bytes) => port.write(bytes));
  return new Promise((resolve) => port.on('open', resolve));
});
await Promise.all(opened);
console.log('open');
