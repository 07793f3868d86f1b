import fs, { readFileSync } from "node:fs";
import { SourceMap } from "node:module";
import { dirname, isAbsolute, relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { types } from "node:util";
import type { Platform } from "../platform.js";
import { run } from "../run.js";
import { trackCauses } from "./causes.js";
import { announceRace, printThroughExec } from "./relay.js";
import { NodeArchive } from "./reporting/archive.js";
import { endRun, superviseRun } from "./watchdog.js";
import { writeFully } from "./write-fully.js";

const STDERR = 2;

/** As it was before interception, and before any mock of the program's. */
const nativeWrite = fs.writeSync;

/** Such as `[worker eval]`, or a URL that is not a file's. */
const isName = (file: string): boolean => /^(\[[^/\\]*\]$|(?!file:)[a-z][\w+.-]+:)/i.test(file);

const toPath = (file: string): string => (file.startsWith("file:") ? fileURLToPath(file) : file);

function print(text: string): void {
  if (run?.reporter.foundRace) announceRace();
  if (!printThroughExec(text)) writeFully(STDERR, Buffer.from(text));
}

/** Node cannot name a folder that has been deleted, and a run that writes no file has no need to. */
function currentFolder(): string {
  try {
    return process.cwd();
  } catch {
    return "";
  }
}

/** The options name files from here, wherever the program goes later. */
export const firstFolder = currentFolder();

export const archive = new NodeArchive(firstFolder, print);

export const nodePlatform: Platform = {
  archive,
  isProxy: types.isProxy,
  brands: types,
  trackCauses,
  print,
  superviseRun,

  endRun() {
    run.endTrace();
    return endRun();
  },

  writeTrace(file, bytes, length, position) {
    for (let written = 0; written < length; ) written += nativeWrite(file, bytes, written, length - written, position + written);
  },

  resolveFile(location, source) {
    if (source === undefined) return toPath(location);
    return isName(source) || isName(location) ? toPath(source) : resolve(dirname(toPath(location)), toPath(source));
  },

  displayFile(file) {
    if (file.startsWith("data:")) return "[data: URL]";
    const near = isAbsolute(file) ? relative(process.cwd(), file) : file;
    return near.startsWith("..") ? file : near;
  },

  readFile(file) {
    try {
      return isAbsolute(file) ? readFileSync(file, "utf8") : undefined;
    } catch {
      return undefined;
    }
  },

  decodeMappings(mappings, sources) {
    const map = new SourceMap({ version: 3, file: "", sourceRoot: "", names: [], sourcesContent: [], sources, mappings });
    return (line, column) => {
      const entry = map.findEntry(line, column);
      if (!("originalSource" in entry) || entry.originalSource === undefined) return undefined;
      const distance = entry.generatedLine === line ? column - entry.generatedColumn : 0;
      return { source: entry.originalSource, line: entry.originalLine, column: entry.originalColumn + distance };
    };
  },
};
