// Numbers and tables for a person.
import { printable } from "../../runtime/report/printable.js";

const UNITS = ["B", "KiB", "MiB", "GiB"];

export const figure = (value: number | string): string =>
  typeof value === "string" ? value : value.toLocaleString("en", Math.abs(value) < 1 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 2 });

export const counted = (count: number, noun: string): string => `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;

export const percent = (part: number, whole: number): string => `${(whole === 0 ? 0 : (100 * part) / whole).toFixed(2)}%`;

export function sizeOf(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), UNITS.length - 1);
  return `${(bytes / 1024 ** power).toFixed(power === 0 ? 0 : 1)} ${UNITS[power]}`;
}

/** The first `textColumns` are aligned to the left, and the rest to the right. */
export function textTable(rows: string[][], textColumns: number, indent = ""): string {
  const safe = rows.map((row) => row.map(printable));
  const widths = (safe[0] ?? []).map((_, column) => Math.max(...safe.map((row) => row[column].length)));
  const lineOf = (row: string[]): string => row.map((cell, column) => (column < textColumns ? cell.padEnd(widths[column]) : cell.padStart(widths[column]))).join("  ");
  return safe.map((row) => `${indent}${lineOf(row).trimEnd()}\n`).join("");
}
