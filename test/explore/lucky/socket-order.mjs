// One thread. The reply to the first request always comes before that to the second, which is sent 50 ms later.
import assert from "node:assert";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";

const server = createServer((socket) => socket.pipe(socket)).listen(0, "127.0.0.1");
await once(server, "listening");
const replies = [];
const ask = async (word) => replies.push(await text(connect(server.address().port, "127.0.0.1").end(word)));
await Promise.all([ask("first"), sleep(50).then(() => ask("second"))]);
server.close();
assert.deepEqual(replies, ["first", "second"]);
