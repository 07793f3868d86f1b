import type { Pass } from "../passes.js";

export const watchConditions: Pass = () => undefined;
