import terser from '@rollup/plugin-terser';

// Joins the modules that tsc wrote, as loading them one by one takes several times as long.
export default {
  input: ['dist/index.js', 'dist/cluster.js', 'dist/affine/solver-thread.js'],
  external: /^node:/,
  treeshake: false,
  // Comments and wide characters slow the parser down. Names and lines stay, for stack traces.
  plugins: [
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
