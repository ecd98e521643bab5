import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    // Node loads the built package as it would for a user, with no transform in between.
    server: { deps: { external: [/\/dist\//] } },
    // Generous, as the same tests run under emulation. Nothing is timed.
    testTimeout: 600_000,
  },
});
