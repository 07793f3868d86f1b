// expect: race
// Two overlapping calls save and restore the log level, and the second restores the first one's override for good.
import { setImmediate as tick } from "node:timers/promises";

const logger = { level: "info" };
async function quietly(work) {
  const saved = logger.level; // race
  logger.level = "silent";
  try {
    await work();
  } finally {
    logger.level = saved; // race
  }
}
await Promise.all([quietly(() => tick()), quietly(() => tick())]);
console.log(logger);
