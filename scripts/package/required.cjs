// Requires the installed package, which has none of its optional peers beside it.
const assert = require('node:assert/strict');

const nd = require('ndlane');
const { run } = require('ndlane/cluster');

async function main() {
  assert.equal(typeof run, 'function');
  assert.throws(() => nd.io.toArrow(nd.ones([2])), /npm install apache-arrow/);
  const model = new nd.affine.Model();
  await assert.rejects(model.minimize(model.variable([], { lower: 0 })), /npm install highs/);
  await require('./smoke.cjs')(nd);
}

main();
