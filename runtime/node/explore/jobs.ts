// Late completions of the other work that Node does off the thread: look-ups, cryptography and compression.
import { builtin, whenLoaded } from "../methods/builtins.js";
import type { Completions } from "./completions.js";

const DNS = ["lookup", "lookupService"];
const CRYPTO = ["checkPrime", "generateKey", "generateKeyPair", "generatePrime", "hkdf", "pbkdf2", "randomBytes", "randomFill", "scrypt", "sign", "verify"];
const SUBTLE = ["decrypt", "deriveBits", "deriveKey", "digest", "encrypt", "generateKey", "sign", "verify"];
const ZLIB = ["brotliCompress", "brotliDecompress", "deflate", "deflateRaw", "gunzip", "gzip", "inflate", "inflateRaw", "unzip", "zstdCompress", "zstdDecompress"];

export function delayJobs(completions: Completions): void {
  whenLoaded("dns", () => completions.ofCallbacks(builtin("node:dns"), DNS, true));
  whenLoaded("internal/dns/promises", () => completions.ofPromises(builtin("node:dns").promises, DNS, true));
  whenLoaded("crypto", () => completions.ofCallbacks(builtin("node:crypto"), CRYPTO, false));
  whenLoaded("internal/crypto/webcrypto", () => completions.ofPromises(Object.getPrototypeOf(builtin("node:crypto").webcrypto.subtle), SUBTLE, false));
  whenLoaded("zlib", () => completions.ofCallbacks(builtin("node:zlib"), ZLIB, false));
}
