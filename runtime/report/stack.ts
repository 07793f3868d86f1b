/** A frame of the code as it runs. Lines and columns count from 1. */
export interface RawFrame {
  location: string;
  line: number;
  column: number;
  within: string;
}

/** Room for the frames of the runtime itself, and of the platform. */
const EXTRA_FRAMES = 12;

const NativeError = Error;
const { captureStackTrace } = Error;
const asCallSites = (_: Error, frames: NodeJS.CallSite[]): NodeJS.CallSite[] => frames;

const hiddenFolders = ["node:"];

export function hideFrames(folder: string): void {
  hiddenFolders.push(folder);
}

let firstRuntimeLine = 1;

/** Says that what comes before the runtime in its file is the program, as in a worker's bundle. */
export function beginRuntimeAt(line: number): void {
  firstRuntimeLine = line;
}

function callSites(limit: number): NodeJS.CallSite[] {
  const prepare = Object.getOwnPropertyDescriptor(NativeError, "prepareStackTrace");
  const { stackTraceLimit } = NativeError;
  try {
    Reflect.defineProperty(NativeError, "prepareStackTrace", { value: asCallSites, configurable: true, writable: true });
    Reflect.set(NativeError, "stackTraceLimit", limit);
    const holder: { stack?: unknown } = {};
    captureStackTrace(holder);
    return Array.isArray(holder.stack) ? holder.stack : [];
  } finally {
    Reflect.set(NativeError, "stackTraceLimit", stackTraceLimit);
    if (prepare) Reflect.defineProperty(NativeError, "prepareStackTrace", prepare);
    else Reflect.deleteProperty(NativeError, "prepareStackTrace");
  }
}

/** The engine names an anonymous function after a temporary of the rewriter's that has held it. */
const TEMPORARY = /(^|\.)\$l\d*_\w+$/;

function nameOf(frame: NodeJS.CallSite): string {
  const name = frame.getFunctionName() ?? "";
  if (TEMPORARY.test(name)) return "";
  if (frame.isConstructor()) return `new ${name}`;
  const type = frame.isToplevel() ? null : frame.getTypeName();
  return name && type && type !== "Object" && type !== "Function" && !name.includes(".") ? `${type}.${name}` : name;
}

/** The program's own frames, innermost first. The runtime is one file, which is the first on the stack. */
export function programFrames(count: number, limit = count + EXTRA_FRAMES): RawFrame[] {
  const frames = callSites(limit);
  const runtime = frames[0]?.getFileName();
  const found: RawFrame[] = [];
  for (const frame of frames) {
    const location = frame.getFileName();
    if (!location || (location === runtime && (frame.getLineNumber() ?? 1) >= firstRuntimeLine) || location.endsWith("]-wrapper") || hiddenFolders.some((folder) => location.startsWith(folder))) continue;
    found.push({ location, line: frame.getLineNumber() ?? 1, column: frame.getColumnNumber() ?? 1, within: nameOf(frame) });
    if (found.length === count) break;
  }
  return found.length === 0 && frames.length === limit ? programFrames(count, Infinity) : found;
}

/** The file that called into the runtime, be it the platform's own. */
export function callerFile(): string | undefined {
  const files = callSites(EXTRA_FRAMES).map((frame) => frame.getFileName());
  return files.find((file) => file && file !== files[0]) ?? undefined;
}
