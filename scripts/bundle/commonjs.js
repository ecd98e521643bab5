// A Rollup plugin that turns each finished ES chunk into CommonJS. Rollup's own form looks an
// import up in an object at every use, which would slow each small call; here it is a constant.

// Inside a program's ESM bundle there is no `__filename` and no `module.require`, which esbuild
// would also rewrite if it saw it.
const builtin = (id) =>
  `(Reflect.get(module, 'require') ?? process.getBuiltinModule).call(module, '${id}')`;
const OWN_PATH = `(typeof __filename === 'string' ? __filename : process.argv[1])`;

function required(id) {
  return id.startsWith('node:') ? builtin(id) : `require('${id}')`;
}

function rewritten({ type, source, specifiers }) {
  if (type === 'ImportDeclaration') {
    const names = specifiers.map(({ imported, local }) => `${imported.name}: ${local.name}`);
    return `const { ${names.join(', ')} } = ${required(source.value)};`;
  }
  const from = source ? `${required(source.value)}.` : '';
  const members = specifiers.map(({ exported, local }) => `${exported.name}: ${from}${local.name}`);
  return `Object.assign(module.exports, { ${members.join(', ')} });`;
}

export const commonjs = {
  name: 'commonjs',
  resolveImportMeta: (property) => (property === 'url' ? OWN_PATH : null),
  renderChunk(code) {
    const statements = this.parse(code).body.filter(({ type }) => /^(Import|Export)/.test(type));
    const body = statements.reduceRight(
      (text, node) => text.slice(0, node.start) + rewritten(node) + text.slice(node.end),
      code,
    );
    return `'use strict';\n${body}`;
  },
};
