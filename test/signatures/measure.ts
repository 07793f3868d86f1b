// False-positive rates, measured over many seeded fillings so that their spread gives the error of their mean.
import { mix } from "../../runtime/node/explore/dice.js";

const FILLINGS = 200;

/**
 * `fill(seed, nextLine)` builds and fills a set, and returns its membership test. Probes are fresh random lines: one of
 * them is a true member about once in ten million, far below every rate here.
 */
export function measure(fill, probes = 2000) {
  const rates = Array.from({ length: FILLINGS }, (_, seed) => {
    let drawn = 0;
    const stream = mix(seed, -1);
    const nextLine = () => mix(stream, drawn++) >>> 1;
    const reports = fill(seed, nextLine);
    let hits = 0;
    for (let i = 0; i < probes; i++) if (reports(nextLine())) hits++;
    return hits / probes;
  });
  const rate = rates.reduce((sum, each) => sum + each) / FILLINGS;
  const variance = rates.reduce((sum, each) => sum + (each - rate) ** 2, 0) / (FILLINGS - 1);
  return { rate, standardError: Math.sqrt(variance / FILLINGS) };
}
