import type { Pass } from "../passes.js";

export const watchTasks: Pass = () => undefined;
