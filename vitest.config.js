import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    setupFiles: ['test/support/platform.js'],
    testTimeout: 30_000,
    hookTimeout: 30_000,
  },
});
