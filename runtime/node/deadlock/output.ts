// A worker's console output goes through the event loops of its ancestors, so a deadlock strands some of it.
import type { Readable, Writable } from "node:stream";
import threads from "node:worker_threads";
import { writeFully } from "../write-fully.js";
import { children, nodePortOf } from "./children.js";
import { describeError } from "./unheard-error.js";

type StreamName = "stdout" | "stderr";

/** Whether what a host writes to each stream ends up in the process's own. */
export type Relayed = Record<StreamName, boolean>;

interface Piece {
  /** Null at the end of a stream, or where a chunk has been taken. */
  chunk: string | Uint8Array | null;
  encoding?: BufferEncoding;
}

const DESCRIPTORS = { stdout: 1, stderr: 2 };
const STREAMS: StreamName[] = ["stdout", "stderr"];

const { receiveMessageOnPort } = threads;

function write(stream: StreamName, pieces: Piece[]): void {
  for (const { chunk, encoding } of pieces) {
    if (chunk !== null) writeFully(DESCRIPTORS[stream], typeof chunk === "string" ? Buffer.from(chunk, encoding) : chunk);
  }
}

const unwritten = (stream: Writable & { writableBuffer?: Piece[] }): Piece[] => stream.writableBuffer ?? [];

/** Reading them would ask the worker for more, and so wake it. */
const unread = (stream: Readable & { readableBuffer?: Iterable<Piece["chunk"]> }): Piece[] => Array.from(stream.readableBuffer ?? [], (chunk) => ({ chunk }));

/**
 * Writes what has come as far as this host. Called in parents before their children, it keeps each thread's order.
 * Returns a note for each child whose uncaught error was stranded with it.
 */
export function flushOutput(own: Relayed): string[] {
  const notes: string[] = [];
  for (const stream of STREAMS) if (own[stream]) write(stream, unwritten(process[stream]));
  for (const [worker, { relayed }] of children) {
    for (const stream of STREAMS) if (relayed[stream]) write(stream, unread(worker[stream]));
    const port = nodePortOf(worker);
    for (let received; port !== undefined && (received = receiveMessageOnPort(port)); ) {
      const { type, stream, chunks, error } = received.message as { type: string; stream: StreamName; chunks: Piece[]; error: Uint8Array };
      if (type === "stdioPayload" && relayed[stream]) write(stream, chunks);
      if (type === "errorMessage") notes.push(`worker ${worker.threadId} died, unheard by its parent, of ${describeError(error)}`);
    }
  }
  return notes;
}
