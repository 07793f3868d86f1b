// expect: clean
// Callers share the promise of the one start.
const { setImmediate: tick } = require("node:timers/promises");

let migrations = 0;
let ready;
async function migrate() {
  await tick();
  migrations++;
}
exports.init = async function () {
  if (!ready) ready = migrate();
  await ready;
};
Promise.all([exports.init(), exports.init()]).then(() => console.log(migrations));
