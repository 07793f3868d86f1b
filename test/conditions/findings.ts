import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { Result } from "../cli/project.js";

export const program = (name: string): string => fileURLToPath(new URL(`programs/${name}`, import.meta.url));

/** For each label, the lines that end in it. */
export function labelledLines(file: string): number[][] {
  const lines = new Map<string, number[]>();
  readFileSync(file, "utf8").split("\n").forEach((text, index) => {
    const label = /\S \/\/ (.+)$/.exec(text)?.[1];
    if (label) lines.set(label, [...(lines.get(label) ?? []), index + 1]);
  });
  return [...lines.values()];
}

/** For each finding, the lines of its steps, ascending and each once. */
export function findingsIn(result: Result, stream: "stderr" | "stdout" = "stderr"): number[][] {
  return result[stream].split(/^IfConditionRace: /m).slice(1).map((report) => {
    const lines = Array.from(report.matchAll(/^ {2}\w[\w ]* by .+? at .+?:(\d+):\d+/gm), (match) => Number(match[1]));
    return [...new Set(lines)].sort((a, b) => a - b);
  });
}
