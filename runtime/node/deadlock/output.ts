// A worker's console output goes through the event loops of its ancestors, so a deadlock strands some of it.
import type { Writable } from "node:stream";
import threads from "node:worker_threads";
import { writeFully } from "./write-fully.js";
import { children, nodePortOf } from "./children.js";

type StreamName = "stdout" | "stderr";

/** Whether what a host writes to each stream ends up in the process's own. */
export type Relayed = Record<StreamName, boolean>;

interface Piece {
  chunk: string | Uint8Array;
  encoding?: BufferEncoding;
}

const DESCRIPTORS = { stdout: 1, stderr: 2 };
const STREAMS: StreamName[] = ["stdout", "stderr"];

const { receiveMessageOnPort } = threads;

function write(stream: StreamName, pieces: Piece[]): void {
  for (const { chunk, encoding } of pieces) writeFully(DESCRIPTORS[stream], typeof chunk === "string" ? Buffer.from(chunk, encoding) : chunk);
}

/** Writes what has come as far as this host. Called in parents before their children, it keeps each thread's order. */
export function flushOutput(own: Relayed): void {
  for (const stream of STREAMS) if (own[stream]) write(stream, (process[stream] as Writable & { writableBuffer?: Piece[] }).writableBuffer ?? []);
  for (const [worker, { relayed }] of children) {
    for (const stream of STREAMS) {
      if (!relayed[stream]) continue;
      worker[stream].unpipe(process[stream]);
      for (let chunk; (chunk = worker[stream].read() as Piece["chunk"] | null) !== null; ) write(stream, [{ chunk }]);
    }
    const port = nodePortOf(worker);
    for (let received; port !== undefined && (received = receiveMessageOnPort(port)); ) {
      const { type, stream, chunks } = received.message as { type: string; stream: StreamName; chunks: Piece[] };
      if (type === "stdioPayload" && relayed[stream]) write(stream, chunks.filter(({ chunk }) => chunk !== null));
    }
  }
}
