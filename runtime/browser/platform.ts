import { TraceMap, traceSegment } from "@jridgewell/trace-mapping";
import type { Platform } from "../platform.js";
import { trackCauses } from "./causes.js";
import { REPORT_PATH } from "./protocol.js";
import { session } from "./session.js";

const { error: printError, warn: printWarning } = console;
const Request = globalThis.XMLHttpRequest;

/** Returns the response's text, or throws. */
export function requestNow(method: "GET" | "POST", url: URL | string, body?: string): string {
  const request = new Request();
  request.open(method, url, false);
  request.overrideMimeType("text/plain; charset=utf-8");
  request.send(body);
  if (request.status >= 300) throw new Error(`${url} answered ${request.status}`);
  return request.responseText;
}

/** At once, because the thread may block or end right after. */
function tellDevServer(text: string): void {
  const { settings, runtimeUrl } = session.handle;
  try {
    if (settings.dev) requestNow("POST", new URL(REPORT_PATH, runtimeUrl), text);
  } catch {
    // The server has stopped, and the console has the text.
  }
}

const warned = new Set<string>();

export function warnOnce(message: string): void {
  if (warned.has(message)) return;
  warned.add(message);
  printWarning(`lard: ${message}`);
  tellDevServer(`lard: ${message}\n`);
}

/** The plugin refuses the options that lead here. */
function unavailable(): never {
  throw new Error("lard: a browser has no process to end and no file to write");
}

export const browserPlatform: Platform = {
  trackCauses,

  print(text) {
    printError(text.trimEnd());
    tellDevServer(text);
  },

  // A page is the user's to close.
  superviseRun: () => undefined,
  endRun: unavailable,
  writeTrace: unavailable,

  // The plugin has named each source from the project's root.
  resolveFile: (location, source) => source ?? location,
  displayFile: (file) => (file.startsWith("blob:") ? "[blob]" : file.replace(`${origin}/`, "").replace(/\?.*/, "")),

  readFile(file) {
    const { sources } = session;
    for (const entry of sources.entries()) if (sources.keyOf(entry) === file) return sources.valueOf(entry);
    return undefined;
  },

  decodeMappings(mappings, sources) {
    const map = new TraceMap({ version: 3, names: [], sources, mappings });
    return (line, column) => {
      const segment = traceSegment(map, line, column);
      if (segment === null || segment.length === 1) return undefined;
      return { source: sources[segment[1]], line: segment[2], column: segment[3] + column - segment[0] };
    };
  },
};
