// Answers any call and sends its data back. It takes no more than the caller takes back.
import { NO_FIELDS, fastSelectOf } from '../../x25/call-fields.js';
import { Clearing } from '../../x25/causes.js';
import { CREDIT_BYTES } from '../../x25/limits.js';
import { Debt, type Signal, clearSignal, costOf } from '../../x25/signals.js';
import { Leg } from './leg.js';

export class EchoLeg extends Leg {
  readonly #debt = new Debt((signal) => this.emit(signal));
  #outstanding = 0;

  constructor() {
    super('echo');
  }

  protected take(signal: Signal): void {
    switch (signal.type) {
      case 'call': {
        const fields = { ...NO_FIELDS, userData: signal.fields.userData };
        if (fastSelectOf(signal.fields) === 'restricted') this.emit(clearSignal(Clearing.normal, fields));
        else this.emit({ type: 'accept', fields, delivery: signal.delivery });
        break;
      }
      case 'data':
        this.emit({ ...signal, delivery: false });
        this.#outstanding += costOf(signal);
        this.#debt.add(costOf(signal), signal.delivery);
        break;
      case 'credit':
        this.#outstanding -= signal.amount;
        break;
      case 'interrupt':
        this.emit({ type: 'interrupt_confirm' });
        break;
      case 'reset':
        this.emit({ type: 'reset_confirm' });
        break;
    }
    if (this.#outstanding <= CREDIT_BYTES) this.#debt.payIfDue();
  }
}
