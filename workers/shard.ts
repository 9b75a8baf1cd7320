// Piscina's entry: one task that lasts as long as the worker.
import { Shard } from '../src/shard/shard.js';
import type { ShardTask } from '../src/shard/spec.js';

export default function runShard(task: ShardTask): void {
  new Shard(task).run();
}
