// A worker's uncaught error waits in the port of a blocked parent, and is often why nobody is left to notify.

/** The first byte of what Node sends. The other forms are text. */
const ERROR = 0;
const VALUE = 1;

interface SentError {
  constructor: string;
  properties: Partial<Record<"name" | "message", { value?: unknown }>>;
}

/** One line for the `error` of Node's message. The format is Node's own, so it may be beyond us. */
export function describeError(sent: Uint8Array): string {
  try {
    const body = Buffer.from(sent.subarray(1));
    const { deserialize } = process.getBuiltinModule("node:v8");
    if (sent[0] === VALUE) return process.getBuiltinModule("node:util").inspect(deserialize(body), { breakLength: Infinity, compact: true, depth: 1 });
    if (sent[0] !== ERROR) return body.toString().split("\n")[0];
    const { constructor, properties: { name, message } } = deserialize(body) as SentError;
    return [name?.value ?? constructor, message?.value].filter(Boolean).join(": ").split("\n")[0];
  } catch {
    return "an error";
  }
}
