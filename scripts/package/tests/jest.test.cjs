const { expect, jest: runner, test } = require('@jest/globals');
const arrow = require('apache-arrow');
const nd = require('ndlane');

require('./suite.cjs')(nd, { test, expect });
require('./peers.cjs')(nd, arrow, { test, expect });

test('a namespace that loads after the modules were reset belongs to the same library', () => {
  runner.resetModules();
  expect(nd.nn.softmax(nd.ones([2]))).toBeInstanceOf(nd.NDArray);
});
