// Locality-sensitive signatures (Quislant's thesis, §5.1-5.2): Bloom filters whose four hashes ignore low bits of the
// line number, so that neighbours set fewer bits.
//
// Departures:
// - The thesis gives the ignored bits only for the piecewise δ of radius 3. The others are derived from δ (§5.2.2).
// - Matrices are drawn with full rank after masking, where the thesis masks given ones and then checks their rank.
//
// Expression 5.6, for false positives, matches measurement with scattered lines or the regular layout. With 1024 bits:
// - Runs fill parallel arrays unevenly. For 32 aligned runs of 8 it gives 1.96%, and 0.66% is measured.
// - It does not hold near an inserted line. For 128 scattered lines it gives 2.40%, and 39% is measured at distance 1.
import { type BloomConfig, bloomPool, LAYOUT } from "./bloom.js";
import { BITS, SEED } from "./parameters.js";
import type { SignatureDefinition } from "./signature.js";

/** δ: in how many indexes two lines within the radius may differ. Under `piecewise` it grows with their XOR. */
type Delta = "zero" | "one" | "piecewise";

type LsSigConfig = Omit<BloomConfig, "hashes"> & { radius: number; delta: Delta };

/** How many low bits each hash ignores. */
export function ignoredBitsOf(radius: number, delta: Delta): number[] {
  switch (delta) {
    case "zero":
      return [radius, radius, radius, radius];
    case "one":
      return [0, radius, radius, radius];
    case "piecewise":
      return [0, 1, Math.ceil(radius / 2), radius];
  }
}

export const lsSig: SignatureDefinition<LsSigConfig> = {
  name: "ls-sig",
  summary: "Bloom filters in which neighbouring lines share bits",
  parameters: [
    BITS,
    { name: "radius", default: 3, min: 1, max: 8, meaning: "Lines are neighbours if they differ only in this many low bits" },
    { name: "delta", default: "piecewise", choices: ["piecewise", "zero", "one"], meaning: "How many indexes tell neighbours apart" },
    LAYOUT,
    SEED,
  ],
  create(config) {
    const ignoredBits = ignoredBitsOf(config.radius, config.delta);
    return bloomPool({ ...config, hashes: ignoredBits.length }, ignoredBits);
  },
};
