// What befalls a pair. Each trouble begins at once and returns what ends it.
import { type Random, below, pick } from '../support/random.js';
import type { Client } from './client.js';
import type { End } from './end.js';
import type { Pair } from './pair.js';
import { DELAY_GROWTH, LONGEST_MESSAGE_BYTES, type Scenario } from './scenario.js';

export interface Victim {
  readonly pair: Pair;
  readonly end: End;
  readonly client: Client;
  readonly scenario: Scenario;
  readonly random: Random;
  readonly lastsMs: number;
}

export type Trouble = (victim: Victim) => (() => void) | void;

/** Troubles of the line and the clients, which may cost time and nothing else. */
export const MILD: Record<string, Trouble> = {
  traffic({ client, random }) {
    client.size = 4 + below(random, LONGEST_MESSAGE_BYTES - 3);
    client.waiting += 1 + below(random, pick(random, [3, 20, 200]));
  },
  loss({ end, random }) {
    end.output.lossRate = pick(random, [0.02, 0.1, 0.3]);
    return () => (end.output.lossRate = 0);
  },
  corruption({ pair, random }) {
    pair.setLine({ bitErrorRate: pick(random, [1e-4, 1e-3, 3e-3]) });
    return () => pair.setLine({ bitErrorRate: 0 });
  },
  burst({ end, random }) {
    let left = 1 + below(random, pick(random, [3, 10, 130]));
    end.output.loses = () => left-- > 0;
    return () => (end.output.loses = undefined);
  },
  delay({ end, scenario, random }) {
    end.output.delayMs = scenario.line.delayMs * DELAY_GROWTH * random();
  },
  busy({ pair, end, client, random }) {
    client.room = below(random, 5);
    return () => {
      client.room = pick(random, [3, Infinity, Infinity]);
      end.link.resume(pair.nowMs);
    };
  },
};

export const SEVERE: Record<string, Trouble> = {
  oneWayOutage({ end }) {
    end.output.lossRate = 1;
    return () => (end.output.lossRate = 0);
  },
  outage({ pair }) {
    pair.setLine({ lossRate: 1 });
    return () => pair.setLine({ lossRate: 0 });
  },
  stall({ pair, end, lastsMs }) {
    end.stalledUntilMs = pair.nowMs + lastsMs;
  },
  reset({ pair, end }) {
    end.link.reset(pair.nowMs);
  },
  disconnect({ pair, end }) {
    end.link.disconnect(pair.nowMs);
    return () => end.link.connect(pair.nowMs);
  },
  stop({ pair, end }) {
    end.link.stop(pair.nowMs);
    return () => end.link.start(pair.nowMs);
  },
  lineDown({ pair, end }) {
    end.link.abandon(pair.nowMs);
    return () => end.link.start(pair.nowMs);
  },
};
