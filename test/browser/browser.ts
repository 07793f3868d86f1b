// Serves a copy of `app/` with the plugin, and runs its cases in Chromium.
import { cpSync, existsSync, mkdtempSync, realpathSync, renameSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { type Browser, type Page, chromium } from "playwright-core";
import { type InlineConfig, build, createLogger, createServer, preview } from "vite";
import lard, { type BrowserOptions } from "../../dist/transformer/hosts/vite/index.js";

export const APP = join(import.meta.dirname, "app");

export function launch(): Promise<Browser> {
  const onPath = process.env.PATH!.split(delimiter).flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)));
  const executablePath = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));
  if (executablePath === undefined) throw new Error("The browser tests need chromium on PATH, or its path in CHROMIUM.");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"] });
}

export interface Site {
  url: string;
  root: string;
  /** The warnings and errors that Vite has printed. */
  terminal: string[];
  close(): Promise<void>;
}

export async function serve(mode: "dev" | "build", options: BrowserOptions = {}, extra: InlineConfig = {}): Promise<Site> {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "lard-browser-")));
  cpSync(APP, root, { recursive: true });
  renameSync(join(root, "packages"), join(root, "node_modules"));
  const terminal: string[] = [];
  const print = (text: string): void => void terminal.push(text);
  const config = (): InlineConfig => ({
    root,
    configFile: false,
    customLogger: { ...createLogger("silent"), warn: print, error: print },
    logLevel: "silent",
    plugins: [lard(options)],
    // Found late, it would reload the page.
    optimizeDeps: { include: ["counter"] },
    ...extra,
    server: { host: "127.0.0.1", port: 0, watch: null, forwardConsole: false, ...extra.server },
    preview: { host: "127.0.0.1", port: 0, ...extra.preview },
  });
  if (mode === "build") await build(config());
  const server = mode === "dev" ? await (await createServer(config())).listen() : await preview(config());
  const close = async (): Promise<void> => {
    await server.close();
    rmSync(root, { recursive: true });
  };
  return { url: server.resolvedUrls!.local[0], root, terminal, close };
}

export interface Outcome {
  result: unknown;
  reports: string[];
  warnings: string[];
}

/** Calls an export of `app/cases/` after a fresh load. */
export async function runCase(page: Page, site: Site, name: string, racy = false): Promise<Outcome> {
  const reports: string[] = [];
  const warnings: string[] = [];
  let onReport = (): void => undefined;
  page.on("console", (message) => {
    if (message.text().startsWith("lard:")) warnings.push(message.text());
    if (/^(DataRaceError|LostUpdate|StaleCheck)/.test(message.text())) reports.push(message.text());
    onReport();
  });
  try {
    await page.goto(site.url);
    const result: unknown = await page.evaluate(`runCase(${JSON.stringify(name)}, ${racy})`);
    // A worker's console reaches us apart from its messages.
    if (result === "DataRaceError") await new Promise<void>((resolve) => (onReport = () => void (reports.length > 0 && resolve()))());
    return { result, reports, warnings };
  } finally {
    page.removeAllListeners("console");
  }
}
