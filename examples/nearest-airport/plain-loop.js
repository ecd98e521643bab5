/** The same search by hand, on typed arrays of x, y, z triples. */
export function nearestByLoop(from, to) {
  const found = new Int32Array(from.length / 3);
  for (let i = 0; i < found.length; i++) {
    const x = from[3 * i];
    const y = from[3 * i + 1];
    const z = from[3 * i + 2];
    let best = -Infinity;
    for (let j = 0; j < to.length; j += 3) {
      const cosine = x * to[j] + y * to[j + 1] + z * to[j + 2];
      if (cosine > best) {
        best = cosine;
        found[i] = j / 3;
      }
    }
  }
  return found;
}
