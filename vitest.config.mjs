import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const conditions = ["svyineq-source", "node"];

export default defineConfig({
  resolve: { conditions, alias: { svyineq: fileURLToPath(new URL("packages/cli/src/index.ts", import.meta.url)) } },
  ssr: { resolve: { conditions } },
  test: { include: ["packages/*/src/**/*.test.ts", "test/**/*.test.ts"], testTimeout: 120_000, hookTimeout: 600_000 },
});
