import { fleet } from './fleet.js';
import { link } from './link.js';

/** The contents of dashboards/, by file name. */
export const files = Object.fromEntries(
  Object.entries({ fleet, link }).map(([name, board]) => [
    `${name}.json`,
    `${JSON.stringify(board.build(), null, 2)}\n`,
  ]),
);
