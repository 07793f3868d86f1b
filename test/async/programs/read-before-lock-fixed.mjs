// expect: clean
// The count is read under the mutex.
import { setImmediate as tick } from "node:timers/promises";

let tail = Promise.resolve();
async function acquire() {
  const previous = tail;
  let release;
  tail = new Promise((resolve) => (release = resolve));
  await previous;
  return release;
}
const post = { likes: 0 };
async function like() {
  const release = await acquire();
  const likes = post.likes;
  await tick();
  post.likes = likes + 1;
  release();
}
await Promise.all([like(), like()]);
console.log(post);
