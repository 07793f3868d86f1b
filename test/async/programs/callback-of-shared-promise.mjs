// expect: clean
// Each caller stores the outcome of one shared promise from its own callback.
import { setImmediate as tick } from "node:timers/promises";

let loading, version, ready = false;
const load = () => (loading ??= tick(3));
async function get() { if (!ready) await load().then((value) => { version = value; ready = true; }); return version; }
console.log(await Promise.all([get(), get()]));
