// Chunks keep their order through files, sockets, HTTP and a child process.
import assert from "node:assert";
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import { text } from "node:stream/consumers";

const file = new URL(import.meta.url);
const whole = fs.readFileSync(file, "utf8");
const inChunks = () => fs.createReadStream(file, { highWaterMark: 200 });

async function throughServer() {
  const server = http.createServer((request, response) => request.pipe(response)).listen(0, "127.0.0.1");
  await once(server, "listening");
  const request = http.request({ host: "127.0.0.1", port: server.address().port, method: "POST", agent: false });
  inChunks().pipe(request);
  const [response] = await once(request, "response");
  return text(response).finally(() => server.close());
}

async function throughChild() {
  const child = spawn(process.execPath, ["-e", "process.stdin.pipe(process.stdout)"]);
  let output = "";
  child.stdout.on("data", (chunk) => (output += chunk));
  inChunks().pipe(child.stdin);
  assert.deepEqual(await once(child, "close"), [0, null]);
  return output;
}

const copies = await Promise.all([text(inChunks()), throughServer(), throughChild()]);
console.log(copies.map((copy) => copy === whole).join());
