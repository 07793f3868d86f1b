// expect: clean
// The generation is tested after each await.
import { setImmediate as tick } from "node:timers/promises";

const view = { generation: 0, page: null };
async function open(path, delay) {
  const mine = ++view.generation;
  const response = await tick(path);
  if (mine !== view.generation) return;
  for (let i = 0; i < delay; i++) await tick();
  if (mine !== view.generation) return;
  view.page = { ...view.page, path: response, generation: view.generation };
}
const slow = open("/old", 4);
await tick();
await Promise.all([slow, open("/new", 0)]);
console.log(view);
