import { type Finding, placesOf } from "../finding.js";

const FNV_OFFSET = 0xcbf29ce484222325n;
const FNV_PRIME = 0x100000001b3n;

function hash(text: string): string {
  let value = FNV_OFFSET;
  for (const character of text) value = BigInt.asUintN(64, (value ^ BigInt(character.codePointAt(0)!)) * FNV_PRIME);
  return value.toString(16).padStart(16, "0");
}

/** Names findings so that a name outlives edits elsewhere in the file, and the order of the accesses. Twins are counted. */
export function fingerprinter(): (finding: Finding) => string {
  const counts = new Map<string, number>();
  return (finding) => {
    const sides = placesOf(finding).map((location) => `${location?.file} ${location?.within} ${location?.code?.trim().slice(0, 200)}`);
    const name = hash([finding.kind, ...sides.sort()].join("\n"));
    counts.set(name, (counts.get(name) ?? 0) + 1);
    return `${name}:${counts.get(name)}`;
  };
}
