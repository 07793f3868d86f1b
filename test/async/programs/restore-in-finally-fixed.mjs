// expect: clean
// Overlapping calls count their overrides instead of saving the level.
import { setImmediate as tick } from "node:timers/promises";

const logger = { muted: 0 };
async function quietly(work) {
  logger.muted++;
  try {
    await work();
  } finally {
    logger.muted--;
  }
}
await Promise.all([quietly(() => tick()), quietly(() => tick())]);
console.log(logger);
