// A Rollup plugin for the package's entries. Each export goes through `published`, and each
// namespace becomes a file that is loaded on first use.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';

import { required } from './commonjs.js';

export const ENTRY = '\0entry:';

const NAMESPACE = /^export \* as (\w+) from '(.+)';$/gm;
const INDEX = resolve('dist/index.js');

export const NAMESPACES = [...readFileSync(INDEX, 'utf8').matchAll(NAMESPACE)].map(
  ([, name, path]) => ({ name, path: resolve('dist', path) }),
);

const literal = JSON.stringify;

export const entries = {
  name: 'entries',
  resolveId: (id) => (id.startsWith(ENTRY) ? id : null),
  transform: (code, id) => (id === INDEX ? code.replace(NAMESPACE, '') : null),
  async load(id) {
    if (!id.startsWith(ENTRY)) return null;
    const path = resolve(id.slice(ENTRY.length));
    const exportsOf = async (file) => (await this.load({ id: file })).exports;
    const values = (await exportsOf(path)).map((name) => [name, `published(source.${name})`]);
    for (const { name, path: file } of path === INDEX ? NAMESPACES : []) {
      const keys = literal((await exportsOf(file)).toSorted());
      values.push([name, `publishedLater(${keys}, () => ${required(`./${name}.cjs`)})`]);
    }
    return [
      `import * as source from ${literal(path)};`,
      `import { published, publishedLater } from ${literal(resolve('dist/core/published.js'))};`,
      ...values.map(
        ([name, value]) => `const $${name} = ${value}; export { $${name} as ${name} };`,
      ),
    ].join('\n');
  },
};
