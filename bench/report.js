// Prints the results as Markdown tables. A ratio is the peer's time over ours.

const PEERS = ['numpy', 'torch', 'numpy-ts'];

export const fastestPeer = (seconds) => Math.min(...PEERS.map((peer) => seconds[peer] ?? Infinity));

function duration(seconds) {
  const [scale, unit] = seconds < 1e-6 ? [1e9, 'ns'] : seconds < 1e-3 ? [1e6, 'µs'] : [1e3, 'ms'];
  return `${Number((seconds * scale).toPrecision(3))} ${unit}`;
}

const ratio = (value) =>
  value > 0 && value < Infinity ? `${value.toFixed(value < 10 ? 2 : 0)}×` : '';
const percent = (value) => `${Math.round(100 * value)}%`;
const giga = (value) => Math.round(value / 1e9);

export function printLimits({ cpu, node, simd, threads, versions, limits }) {
  console.log(`${cpu}, ${threads} threads, ${simd}, Node ${node}`);
  console.log(
    Object.entries(versions)
      .map((entry) => entry.join(' '))
      .join(', '),
  );
  if (!limits) return;
  console.log(
    `float32 FMA peak ${giga(limits.flops)} GFLOP/s; reading 16 MB ${giga(limits.cacheBandwidth)} GB/s, 512 MB ${giga(limits.memoryBandwidth)} GB/s`,
  );
}

function remark({ seconds, flops, bytes, beside, reach, dissenters }, limits) {
  if (dissenters.length > 0) return `${dissenters.join(' and ')} gave another result than NumPy`;
  if (reach)
    return `the target of ${reach}× is ${seconds.numpy / seconds.ndlane >= reach ? 'met' : 'missed'}`;
  if (seconds.baseline) return `${ratio(seconds.ndlane / seconds.baseline)} ${beside}`;
  if (flops && limits) return `${percent(flops / seconds.ndlane / limits.flops)} of peak`;
  return bytes && limits
    ? `${percent(bytes / seconds.ndlane / limits.cacheBandwidth)} of bandwidth`
    : '';
}

function printTable(lines) {
  const widths = lines[0].map((_, column) =>
    Math.max(...lines.map((cells) => cells[column].length)),
  );
  const used = widths.map((_, column) => lines.slice(1).some((cells) => cells[column] !== ''));
  for (const cells of lines.toSpliced(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  )) {
    console.log(
      `| ${cells
        .map((cell, column) => cell.padEnd(widths[column]))
        .filter((_, column) => used[column])
        .join(' | ')} |`,
    );
  }
}

export function printGroup(group, reach, rows, limits) {
  const counted = rows.filter(({ aside }) => !aside);
  const mean = Math.exp(
    counted.reduce((sum, { seconds }) => sum + Math.log(seconds.numpy / seconds.ndlane), 0) /
      counted.length,
  );
  console.log(
    `\n${group}: geometric mean ${ratio(mean)} NumPy; the target of ${reach}× is ${mean >= reach ? 'met' : 'missed'}\n`,
  );
  printTable([
    [
      'Row',
      'ndlane',
      'NumPy',
      'in scope',
      'with out',
      'NumPy AVX2',
      'numpy-ts',
      'Fastest peer',
      'Remark',
    ],
    ...rows.map((row) => {
      const { ndlane, numpy, scope, out, ...others } = row.seconds;

      const ratios = [
        numpy / ndlane,
        numpy / scope,
        numpy / out,
        others['numpy-avx2'] / ndlane,
        others['numpy-ts'] / ndlane,
        fastestPeer(row.seconds) / ndlane,
      ];
      return [row.label, duration(ndlane), ...ratios.map(ratio), remark(row, limits)];
    }),
  ]);
}
