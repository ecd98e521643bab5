// The library as a whole, and its optional peers, inside a runner's sandbox.
const { mkdtempSync } = require('node:fs');
const { join } = require('node:path');

const smoke = require('../smoke.cjs');

module.exports = function peers(nd, arrow, { test, expect }) {
  test('a little of each part works', () => smoke(nd));

  test('files come back whole', async () => {
    const folder = mkdtempSync('written-');
    const a = nd.arange(6).reshape([3, 2]);
    await nd.io.writeNpy(join(folder, 'a.npy'), a);
    await nd.io.writeCsv(join(folder, 'a.csv'), a);
    expect(await nd.io.readNpy(join(folder, 'a.npy'))).toEqual(a);
    expect((await nd.io.readCsv(join(folder, 'a.csv'))).data).toEqual(a);
    await expect(nd.io.readNpy(join(folder, 'a.csv'))).rejects.toThrow(nd.FormatError);
  });

  test('results are of the sandbox’s own classes', () => {
    expect(nd.ones([2]).data).toStrictEqual(new Float64Array([1, 1]));
    expect(nd.ones([1, 2]).toArray()).toStrictEqual([[1, 1]]);
    expect(nd.asarray(Buffer.from([1, 2])).shape).toStrictEqual([2]);
    expect(() => nd.ones([2]).pick([5])).toThrow(nd.IndexError);
  });

  test('the program’s own Arrow takes what toArrow gives', () => {
    const a = nd.arange(6).reshape([3, 2]);
    const sent = arrow.tableToIPC(new arrow.Table({ a: nd.io.toArrow(a) }));
    expect(nd.io.fromArrow(arrow.tableFromIPC(sent).getChild('a'))).toEqual(a);
  });

  test('the solver runs', async () => {
    const model = new nd.affine.Model();
    expect((await model.maximize(model.variable([], { upper: 3 }))).objective).toBe(3);
  });
};
