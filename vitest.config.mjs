import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

// Long simulations and numerical derivatives, trials of the size limits and of installing, and the page in a browser.
const SLOW = "test/**/*.slow.test.ts";
const conditions = ["svyineq-source", "node"];

export default defineConfig({
  resolve: { conditions, alias: { svyineq: fileURLToPath(new URL("packages/cli/src/index.ts", import.meta.url)) } },
  ssr: { resolve: { conditions } },
  test: {
    // Importing the source again for each file would cost more than most files' tests. No test may leave state behind.
    isolate: false,
    // The default leaves a core idle, which is half of a small machine.
    maxWorkers: "100%",
    testTimeout: 120_000,
    hookTimeout: 600_000,
    projects: [
      {
        extends: true,
        test: {
          name: "quick",
          include: ["packages/*/src/**/*.test.ts", "test/**/*.test.ts"],
          exclude: [SLOW, "**/node_modules/**"],
        },
      },
      { extends: true, test: { name: "slow", include: [SLOW], testTimeout: 600_000 } },
    ],
  },
});
