// Uses a binary that loads, and otherwise builds one from source on every core.
process.env.JOBS ??= 'max';
await import('node-gyp-build/bin.js');
