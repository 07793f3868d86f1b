import { accb } from "./accb/index.js";
import { fasttrack, hb, radish } from "./backends.js";
import { conflictExceptions } from "./conflict-exceptions/index.js";
import { cord } from "./cord/index.js";
import { fib } from "./fib/index.js";
import { hard } from "./hard/index.js";
import { hwIf } from "./hw-if/index.js";
import type { Model } from "./model.js";
import { oscs } from "./oscs/index.js";
import { pacman } from "./pacman/index.js";
import { parsnip } from "./parsnip/index.js";
import { racesmm } from "./racesmm/index.js";
import { reenact } from "./reenact/index.js";

/** The exact ones come first, then those that find a subset, then those that ask another question. */
export const MODELS: readonly Model[] = [
  hb,
  fasttrack,
  radish,
  fib,
  parsnip,
  conflictExceptions,
  racesmm,
  accb,
  cord,
  reenact,
  hard,
  oscs,
  pacman,
  hwIf,
];
