import { defineConfig } from "vitest/config";

/** Left to `npm run test:slow`, so that `npm test` stays a few minutes long. */
const SLOW = [
  "async/programs", "explore/programs", "hosts/exec-runners", "hosts/package", "hosts/vitest", "runtime/kernels", "runtime/load",
].map((name) => `test/${name}.test.ts`);

export default defineConfig(({ mode }) => ({
  test: {
    include: mode === "slow" ? SLOW : ["test/**/*.test.ts"],
    exclude: ["test/browser/**", "**/node_modules/**", ...(mode === "slow" ? [] : SLOW)],
    maxWorkers: "100%",
    testTimeout: 120_000,
    hookTimeout: 240_000,
  },
}));
