// expect: clean
// The place is read into a local after the await, and the local is tested before it is used.
import { setImmediate as tick } from "node:timers/promises";

const player = { track: { plays: 0 } };
async function play() {
  if (!player.track) return "empty";
  await tick();
  const { track } = player;
  if (!track) return "ejected";
  return ++track.plays;
}
setImmediate(() => (player.track = null));
console.log(await play());
