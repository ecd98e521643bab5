import { defineConfig } from 'vitest/config';

// The test processes start with this Node, which scripts/test-neon.sh points at an emulator.
if (process.env.NDLANE_TEST_NODE) process.execPath = process.env.NDLANE_TEST_NODE;

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    // These need Redis, and have a command of their own.
    exclude: ['test/cluster/**'],
    // Node loads the built package as it would for a user, with no transform in between.
    server: { deps: { external: [/\/dist\//] } },
    chaiConfig: { truncateThreshold: 400 },
    // Generous, as the same tests run under emulation. Nothing is timed.
    testTimeout: 600_000,
  },
});
