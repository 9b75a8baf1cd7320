import { chart, type Panel } from './panels.js';
import { rate, seen } from './queries.js';

export function x25Row(scope: string): (Panel | string)[] {
  return [
    'X.25',
    chart('Circuits', 'Calls and PVCs. One that passes through the gateway counts on both sides.', 'short', {
      '{{instance}}': `sum by (instance) (x25_circuits_active{${scope}})`,
    }).decimals(0),
    chart('Calls', 'Calls a second, by direction.', 'cps', {
      '{{direction}}': `sum by (direction) (${rate('x25_calls_total', scope)})`,
    }),
    chart('Clears by cause', 'Why calls ended. Causes that did not occur are left out.', 'cps', {
      '{{cause}}': seen('cause', 'x25_clears_total', scope),
    }).noValue('None'),
  ];
}
