// expect: clean
// A search shows its results only if no later search has started.
import { setImmediate as tick } from "node:timers/promises";

const view = { generation: 0, results: [], loading: false };
async function search(query, delay) {
  const mine = ++view.generation;
  if (!view.loading) view.loading = true;
  for (let i = 0; i < delay; i++) await tick();
  if (mine !== view.generation) return;
  view.results = [query];
  view.loading = false;
}
await Promise.all([search("l", 3), search("la", 1), search("lard", 2)]);
console.log(view);
