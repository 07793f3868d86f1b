// What `--async` costs an HTTP server on loopback. The load comes from bare sockets, so that the server is what is timed.
import { fork } from "node:child_process";
import { once } from "node:events";
import { connect } from "node:net";
import { LARD, near, printRow, times } from "./program.mjs";

const CONNECTIONS = 32;
const SERVER = near("programs/http-server.mjs");
let sent = 0;

async function load(port, requests) {
  const last = sent + requests;
  const start = performance.now();
  await Promise.all(Array.from({ length: CONNECTIONS }, () => {
    const socket = connect(port, "127.0.0.1").setEncoding("latin1");
    const next = () => (sent < last ? socket.write(`GET /users/${sent % 2000}?id=${sent++} HTTP/1.1\r\nhost: localhost\r\nauthorization: secret\r\n\r\n`) : socket.end());
    socket.on("connect", next).on("data", (text) => text.endsWith("]}") && next());
    return once(socket, "close");
  }));
  return performance.now() - start;
}

async function withServer(checked, work) {
  const [script, ...args] = checked ? [...LARD, "--async", SERVER] : [SERVER];
  const server = fork(script, args, { execArgv: ["--expose-gc"] });
  const exited = once(server, "exit");
  const [port] = await once(server, "message");
  const memory = async () => (server.send("memory"), (await once(server, "message"))[0]);
  const result = await work(port, memory);
  server.disconnect();
  const [status] = await exited;
  if (status !== 0) throw new Error(`the server ended with ${status}`);
  return result;
}

const REQUESTS = 100_000;
const timeOf = (checked) => withServer(checked, async (port) => (await load(port, REQUESTS / 5), load(port, REQUESTS)));
const mebibytes = (bytes) => (bytes / 2 ** 20).toFixed(1);

export async function printServer(rounds) {
  const results = [];
  while (results.length < rounds) results.push([await timeOf(false), await timeOf(true)]);
  const [plain, checked] = results.sort((a, b) => a[1] / a[0] - b[1] / b[0])[rounds >> 1];
  printRow("HTTP server", ["node", "--async", "slowdown"]);
  printRow("requests a second", [...[plain, checked].map((ms) => ((1000 * REQUESTS) / ms).toFixed(0)), times(checked / plain)]);
}

export function printServerMemory() {
  printRow("--async, after requests", ["heap MiB", "RSS MiB"]);
  return withServer(true, async (port, memory) => {
    for (const requests of [100_000, 150_000, 250_000, 500_000]) {
      await load(port, requests);
      const { heapUsed, rss, served } = await memory();
      printRow(String(served), [mebibytes(heapUsed), mebibytes(rss)]);
    }
  });
}
