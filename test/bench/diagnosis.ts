// How long each miswiring takes to show in lapb_link_fault, with the default T1 and N2.
import { CAUSES, MISWIRINGS, miswire } from '../lines/miswirings.js';
import { cleanUp } from '../support/cleanup.js';
import { until } from '../support/until.js';

const T1_MS = 3000;

try {
  const pair = await miswire({});
  const logsOf = (cause: string) =>
    [...pair.near.logs, ...pair.far.logs].filter(({ link }) => link === cause);
  for (const cause of CAUSES) {
    for (const side of MISWIRINGS[cause].shownBy) {
      // The log line and the metric change in one step.
      const { time } = await until(() =>
        pair[side].logs.find(({ link, fault }) => link === cause && fault === cause),
      );
      const opened = logsOf(cause).filter(({ msg }) => msg === 'Line up');
      const reloaded = pair[side].logs.find(({ msg }) => msg === 'Reloaded');
      const wiredMs = opened.length > 0 ? Math.max(...opened.map((line) => line.time)) : reloaded.time;
      const tookMs = Math.max(0, time - (pair.provokedMs[cause] ?? wiredMs));
      console.log(`${cause.padEnd(16)} ${side.padEnd(5)} ${tookMs} ms, ${(tookMs / T1_MS).toFixed(2)} T1`);
    }
  }
} finally {
  await cleanUp();
}
