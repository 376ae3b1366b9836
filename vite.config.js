import { defineConfig } from "vitest/config";

export default defineConfig({
  build: {
    ssr: true,
    target: "node20",
    assetsInlineLimit: Infinity,
    rollupOptions: {
      input: { index: "src/index.ts", mathjs: "src/mathjs.ts", cli: "src/cli/main.ts" },
      output: { entryFileNames: "[name].js", chunkFileNames: "chunks/[name].js" },
    },
  },
  test: { include: ["test/**/*.test.ts"], testTimeout: 120_000, css: true },
});
