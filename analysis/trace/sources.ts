// Sources of bytes that are made from other sources.
import type { ByteSource } from "./chunks.js";

const BLOCK_BYTES = 2 ** 16;

/** Gives out the blocks that `produce` returns, until it returns none. */
function sourceOf(name: string, produce: () => Uint8Array | undefined): ByteSource {
  let block: Uint8Array | undefined = new Uint8Array(0);
  return {
    name,
    read(into, start, end) {
      while (block?.length === 0) block = produce();
      if (block === undefined) return 0;
      const count = Math.min(block.length, end - start);
      into.set(block.subarray(0, count), start);
      block = block.subarray(count);
      return count;
    },
  };
}

/** The first `length` bytes, or as many as there are, and a source that still starts with them. */
export function peek(source: ByteSource, length: number): { head: Uint8Array; source: ByteSource } {
  const bytes = new Uint8Array(length);
  let count = 0;
  for (let more = 1; more > 0 && count < length; count += more) more = source.read(bytes, count, length);
  const heads = [bytes.subarray(0, count)];
  const head = heads[0];
  const again = sourceOf(source.name, () => heads.pop());
  return { head, source: { name: source.name, read: (into, start, end) => again.read(into, start, end) || source.read(into, start, end) } };
}

/** Text as UTF-8 with no byte-order mark. Windows PowerShell writes UTF-16. */
export function asUtf8(file: ByteSource): ByteSource {
  const { head, source } = peek(file, 3);
  const bytes = new Uint8Array(BLOCK_BYTES);
  if (head[0] === 0xef && head[1] === 0xbb && head[2] === 0xbf) source.read(bytes, 0, 3);
  const isLittle = (head[0] === 0xff && head[1] === 0xfe) || (head[0] > 0 && head[1] === 0 && head[2] > 0);
  const isBig = (head[0] === 0xfe && head[1] === 0xff) || (head[0] === 0 && head[1] > 0 && head[2] === 0);
  if (!isLittle && !isBig) return source;
  const decoder = new TextDecoder(isLittle ? "utf-16le" : "utf-16be");
  return sourceOf(source.name, () => {
    const count = source.read(bytes, 0, BLOCK_BYTES);
    return count === 0 ? undefined : Buffer.from(decoder.decode(bytes.subarray(0, count), { stream: true }));
  });
}
