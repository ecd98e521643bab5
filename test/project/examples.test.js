// The example and every JavaScript block of the docs run.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';

import * as nd from 'ndlane';
import { expect, test } from 'vitest';

import { train } from '../../examples/classifier/network.js';
import { readLines, testWithData } from '../support/shared-data.js';

import { NODE, ROOT, runNode } from '../support/child.js';
import { scratchFolder } from '../support/folder.js';

const pathTo = scratchFolder();

test('the nearest airport is 17.66291 km away on average', () => {
  const { stdout, stderr } = runNode(['examples/nearest-airport/main.js']);
  expect(stderr).toBe('');
  expect(stdout).toContain('Mean distance: 17.66291 km');
});

// The figures are NumPy's, on the same file.
test('the penguins example fits body mass and draws the principal axes', () => {
  const chart = pathTo('penguins.svg');
  const { stdout, stderr } = runNode(['examples/penguins/main.js', chart]);
  expect(stderr).toBe('');
  expect(stdout).toMatch(/Flipper Length \(mm\) +50\.27 ± 2\.48\n.*R² = 0\.761\n.*68\.8%.*19\.3%/s);
  const svg = readFileSync(chart, 'utf8');
  expect(svg).toMatch(/^<svg .*Component 1 \(68\.8%\).*Gentoo/s);
  expect(svg.match(/<path fill="#/g)).toHaveLength(342);
});

// The figures are those of Python's Counter and of numpy.ma, on the same file.
test('the survey example cross-tabulates, and passes over missing values', () => {
  const { stdout, stderr } = runNode(['examples/survey/main.js']);
  expect(stderr).toBe('');
  expect(stdout).toMatch(/Total +│ +168 +124 +52 +344 │/);
  expect(stdout).toMatch(/Body Mass \(g\) +│ +2 +4201\.75 +4050 +801\.95 │/);
});

// Dantzig's problem, for which scipy.optimize.linprog gives the same cost.
test('the transport example finds the cheapest plan', () => {
  const { stdout, stderr } = runNode(['examples/transport/main.js']);
  expect(stderr).toBe('');
  expect(stdout).toContain('optimal, at a cost of $153,675');
});

test('the search service finds a vector, and answers bad requests with a clear 400', async () => {
  const service = spawn(NODE, ['examples/search-service/main.js', '0'], { cwd: ROOT });
  try {
    const [address] = /http\S+/.exec((await once(service.stdout, 'data'))[0]);
    const ask = async (body) => {
      const response = await fetch(`${address}/search`, {
        method: 'POST',
        body: typeof body === 'string' ? body : JSON.stringify(body),
      });
      return [response.status, await response.json()];
    };
    const filled = (value) => ({ vector: Array(384).fill(value) });
    for (const [body, message] of [
      ['{', /not JSON/],
      ['null', /384 numbers/],
      [filled('1'), /384 numbers/],
      [filled(0), /not be zero/],
      [filled(1e300), /float32/],
      [{ like: 1, k: 0 }, /^k must/],
      [{ like: -1 }, /^like must/],
      [' '.repeat(1e6), /longer than/],
    ]) {
      expect(await ask(body)).toEqual([400, { error: expect.stringMatching(message) }]);
    }
    expect(await ask({ like: 7, k: 1 })).toEqual([200, { ids: [7], distances: [0] }]);
    expect((await ask(filled(1)))[1].ids).toHaveLength(10);
  } finally {
    service.kill();
  }
});

test('the classifier shows its progress, and learns the penguins', () => {
  const { stdout, stderr } = runNode(['examples/classifier/main.js']);
  expect(stderr).toBe('');
  expect(Number(/^Epoch 10: .* ([\d.]+)%$/m.exec(stdout)[1])).toBeGreaterThan(95);
});

testWithData('its network gets 95% of a held-out quarter of the digits', () => {
  const rows = nd.array(readLines('uci/digits.csv').map((line) => line.split(',').map(Number)));
  for (const seed of [1, 2, 3])
    expect(train(rows.slice(':, :64'), rows.slice(':, 64'), { seed })).toBeGreaterThanOrEqual(0.95);
});

const filesIn = (folder, ending) =>
  readdirSync(ROOT + folder, { recursive: true })
    .filter((file) => file.endsWith(ending) && !file.startsWith('api'))
    .map((file) => `${folder}/${file}`);
const blocksOf = (file, pattern) =>
  [...readFileSync(ROOT + file, 'utf8').matchAll(pattern)].map(([, code]) =>
    code.replace(/^ *\*/gm, ''),
  );

const PAGES = [
  ...['README.md', ...filesIn('docs', '.md')].map((file) => [
    file,
    blocksOf(file, /```js\n(.*?)```/gs),
  ]),
  [
    'the TSDoc examples',
    filesIn('lib', '.ts').flatMap((file) => blocksOf(file, /@example\n(.*?)\*\//gs)),
  ],
].filter(([, blocks]) => blocks.length > 0);

// A line that ends in a comment with a number or a list of numbers claims that value.
const CLAIM = /^( *)(?!const |let )(\S.*); \/\/ (-?[\d.]+|true|false|\[[-\d.,[\] ]*\])$/gm;
const PREAMBLE = `import * as nd from 'ndlane'; import assert from 'node:assert';
import { register, run, startWorker } from 'ndlane/cluster';
  const claim = (value, expected) => assert.deepEqual(value?.toArray?.() ?? value, expected);`;

test.each(PAGES)('the code in %s runs, and gives what it claims', (_, blocks) => {
  const code = blocks
    .map((block) => `{\n${block.replace(/^import .*/gm, '').replace(CLAIM, '$1claim($2, $3);')}\n}`)
    .join('\n');
  const { status, stderr } = runNode(['--input-type=module', '-e', PREAMBLE + code]);
  expect([status, stderr]).toEqual([0, '']);
});
