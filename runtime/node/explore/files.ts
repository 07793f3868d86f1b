// Late completions of `node:fs`. Its streams go through these functions.
import { replaceMethod } from "../../intercept/replace.js";
import { builtin, whenLoaded } from "../methods/builtins.js";
import type { Completions } from "./completions.js";

const OF_PATHS = [
  "access", "appendFile", "chmod", "chown", "copyFile", "cp", "lchown", "link", "lstat", "lutimes", "mkdir", "mkdtemp", "open", "opendir", "readFile",
  "readdir", "readlink", "realpath", "rename", "rm", "rmdir", "stat", "statfs", "symlink", "truncate", "unlink", "utimes", "writeFile",
];
const OF_DESCRIPTORS = ["close", "fchmod", "fchown", "fdatasync", "fstat", "fsync", "ftruncate", "futimes", "read", "readv", "write", "writev"];
const OF_HANDLES = ["appendFile", "chmod", "chown", "datasync", "read", "readFile", "readv", "stat", "sync", "truncate", "utimes", "write", "writeFile", "writev"];

export function delayFiles(completions: Completions): void {
  const fs = builtin("node:fs");
  completions.ofCallbacks(fs, [...OF_PATHS, ...OF_DESCRIPTORS], true);
  whenLoaded("internal/fs/promises", () => {
    delayHandles(fs.promises, completions);
    completions.ofPromises(fs.promises, OF_PATHS, true);
  });
}

/** `FileHandle` is not exported, so the first handle leads to it. */
function delayHandles(promises: object, completions: Completions): void {
  const lateOnes = new WeakMap<object, Promise<unknown>>();
  let isFirst = true;

  function noteLate(handle: object): () => void {
    const earlier = lateOnes.get(handle);
    let onSettled: () => void;
    lateOnes.set(handle, new Promise((resolve) => (onSettled = () => resolve(earlier))));
    return onSettled!;
  }

  function adopt(handle: object): object {
    if (isFirst) completions.ofPromises(Object.getPrototypeOf(handle), OF_HANDLES, true, noteLate);
    isFirst = false;
    // Closing waits for the operations that are under way.
    replaceMethod(handle, "close", (native) => () => {
      const closing = native.call(handle) as Promise<void>;
      return lateOnes.has(handle) ? closing.finally(() => lateOnes.get(handle)) : closing;
    });
    return handle;
  }

  replaceMethod(promises, "open", (native) => (...args: unknown[]) => (native(...args) as Promise<object>).then(adopt));
}
