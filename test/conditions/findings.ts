import type { Result } from "../cli/project.js";

/** For each finding, the lines of its steps, ascending and each once. */
export function findingsIn({ stderr }: Result): number[][] {
  return stderr.split(/^IfConditionRace: /m).slice(1).map((report) => {
    const lines = Array.from(report.matchAll(/^ {2}\w[\w ]* by .+? at .+?:(\d+):\d+/gm), (match) => Number(match[1]));
    return [...new Set(lines)].sort((a, b) => a - b);
  });
}
