import { resolve } from 'node:path';

import terser from '@rollup/plugin-terser';

const ENTRY = '\0published:';

/** An entry with the exports of a module, each passed through `published` of lib/methods/strict.ts. */
const publishing = {
  name: 'publishing',
  resolveId: (id) => (id.startsWith(ENTRY) ? id : null),
  async load(id) {
    if (!id.startsWith(ENTRY)) return null;
    const path = resolve(id.slice(ENTRY.length));
    const { exports } = await this.load({ id: path });
    return [
      `import * as source from ${JSON.stringify(path)};`,
      `import { published } from ${JSON.stringify(resolve('dist/methods/strict.js'))};`,
      ...exports.map(
        (name) => `const $${name} = published(source.${name}); export { $${name} as ${name} };`,
      ),
    ].join('\n');
  },
};

// Joins the modules that tsc wrote, as loading them one by one takes several times as long.
export default {
  input: {
    index: `${ENTRY}dist/index.js`,
    cluster: `${ENTRY}dist/cluster.js`,
    'solver-thread': 'dist/affine/solver-thread.js',
  },
  external: /^node:/,
  treeshake: false,
  // Comments and wide characters slow the parser down. Names and lines stay, for stack traces.
  plugins: [
    publishing,
    terser({
      compress: false,
      mangle: { keep_classnames: true, keep_fnames: true, toplevel: false },
      module: false,
      toplevel: false,
      format: { ascii_only: true, wrap_func_args: false, semicolons: false, comments: false },
    }),
  ],
  // As deep in the package as dist/addon is, whose loader finds the root from there.
  output: { dir: 'dist/bundle', chunkFileNames: 'shared.js', minifyInternalExports: false },
};
