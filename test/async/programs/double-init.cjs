// expect: race
// The flag is raised only after the migrations, so two callers both run them.
const { setImmediate: tick } = require("node:timers/promises");

let migrations = 0;
let ready = false;
async function migrate() {
  await tick();
  migrations++;
}
exports.init = async function () {
  if (ready) return; // race
  await migrate();
  ready = true; // race
};
Promise.all([exports.init(), exports.init()]).then(() => console.log(migrations));
