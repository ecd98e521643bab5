/** In milliseconds. `performance` takes some to load, and a test's fake timers stop it. */
export function now(): number {
  return 1000 * process.uptime();
}
