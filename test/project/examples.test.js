// The example and every JavaScript block of the docs run.
import { readdirSync, readFileSync } from 'node:fs';

import { expect, test } from 'vitest';

import { ROOT, runNode } from '../support/child.js';

test('the nearest airport is 17.66291 km away on average', () => {
  const { stdout, stderr } = runNode(['examples/nearest-airport/main.js']);
  expect(stderr).toBe('');
  expect(stdout).toContain('Mean distance: 17.66291 km');
});

// The figures are NumPy's, on the same file.
test('the penguins example fits body mass and finds the principal axes', () => {
  const { stdout, stderr } = runNode(['examples/penguins/main.js']);
  expect(stderr).toBe('');
  expect(stdout).toMatch(/Flipper Length \(mm\) +50\.27 ± 2\.48\n.*R² = 0\.761\n.*68\.8%.*19\.3%/s);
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
  const claim = (value, expected) => assert.deepEqual(value?.toArray?.() ?? value, expected);`;

test.each(PAGES)('the code in %s runs, and gives what it claims', (_, blocks) => {
  const code = blocks
    .map((block) => `{\n${block.replace(/^import .*/gm, '').replace(CLAIM, '$1claim($2, $3);')}\n}`)
    .join('\n');
  const { status, stderr } = runNode(['--input-type=module', '-e', PREAMBLE + code]);
  expect([status, stderr]).toEqual([0, '']);
});
