// Requires the installed package, which has none of its optional peers beside it.
const assert = require('node:assert/strict');

const nd = require('ndlane');
const { run } = require('ndlane/cluster');

async function main() {
  assert.equal(typeof run, 'function');
  const imported = await import('ndlane');
  assert.deepEqual(Object.keys(imported), Object.keys(nd).sort());
  for (const key in imported) assert.equal(imported[key], nd[key], `there are two of ${key}`);
  assert.equal((await import('ndlane/cluster')).run, run);
  assert.throws(() => nd.io.toArrow(nd.ones([2])), /npm install apache-arrow/);
  const model = new nd.affine.Model();
  await assert.rejects(model.minimize(model.variable([], { lower: 0 })), /npm install highs/);
  await require('./smoke.cjs')(nd);
}

main();
