// Dead arrays are reused with no help, live ones never, and the host is left as it was.
import * as nd from 'ndlane';
import { describe, expect, test } from 'vitest';

import { inChild, runNode } from '../support/child.js';
import { assertRefuses } from '../support/compare.js';
import { scratchFolder } from '../support/folder.js';
import { UNSTRESSED } from '../support/stress.js';

const pathOf = scratchFolder();

/** Source for a child: `asked()` says whether it has touched V8's flags, and `fresh()` what it has allocated. */
const SPIES = `
  const v8 = process.getBuiltinModule('node:v8');
  const { setFlagsFromString } = v8;
  const { allocUnsafeSlow } = Buffer;
  let [flags, bytes] = [0, 0];
  v8.setFlagsFromString = (flag) => (flags++, setFlagsFromString(flag));
  Buffer.allocUnsafeSlow = (size) => ((bytes += size), allocUnsafeSlow(size));
  const [asked, fresh] = [() => flags > 0, () => bytes];
  const churn = (length, total) => {
    const a = nd.ones(length);
    let last;
    for (let made = 0; made < total; made += 2 * a.nbytes) last = a.add(a).mul(3);
    return last.sum().item() / length;
  };`;

const spied = (body, { env = UNSTRESSED, flags } = {}) =>
  inChild(`async (nd) => { ${SPIES} ${body} }`, { env, flags });

test.each([100, 3000, 1e5, 1e6])('temporaries of %i elements come from warm memory', (length) => {
  const [value, fresh] = spied(`return [churn(${length}, 4e9), fresh()];`);
  expect(value).toBe(6);
  expect(fresh).toBeLessThan(4e8);
});

test('so do those whose lengths keep changing', () => {
  const fresh = spied(`
    const a = nd.ones(1e5);
    for (let turn = 0; turn < 10_000; turn++) a.slice(nd.range(0, 2000 + (turn * 7919) % 98_000)).neg();
    return fresh();`);
  expect(fresh).toBeLessThan(4e8);
});

test('a program that allocates little, or releases what it does, asks for no collection', () => {
  expect(spied('churn(100, 4e6); churn(1e4, 4e6); return asked();')).toBe(false);
  expect(
    spied('for (let k = 0; k < 1000; k++) nd.scope(() => churn(1e5, 1)); return asked();'),
  ).toBe(false);
  expect(spied('churn(1e4, 1e8); return asked();')).toBe(true);
});

test.each([
  ['configure', 'nd.configure({ recycle: false });', UNSTRESSED],
  ['the environment', '', { NDLANE_RECYCLE: '0' }],
])('when %s turns it off, V8’s own collections feed the pool', (_, setting, env) => {
  const [value, asked, fresh] = spied(`${setting} return [churn(1e5, 4e9), asked(), fresh()];`, {
    env,
  });
  expect([value, asked]).toEqual([6, false]);
  expect(fresh).toBeLessThan(3e9);
});

test('a pool that has given its pages back fills again without new buffers', () => {
  const [first, later] = spied(`
    const burst = () => {
      const before = fresh();
      nd.scope(() => void Array.from({ length: 10 }, () => nd.ones(2 ** 18)));
      return fresh() - before;
    };
    const first = burst();
    await new Promise((resolve) => setTimeout(resolve, 4500));
    return [first, burst()];`, { flags: ['--no-memory-reducer'] });
  expect(first).toBeGreaterThanOrEqual(10 * 2 ** 21);
  expect(later).toBe(0);
});

test('beside a large heap, requests for young collections wait while V8 marks for a full one', () => {
  const { stdout } = runNode(
    ['--trace-gc', '--input-type=module', '-e', `import * as nd from 'ndlane';
    const objects = Array.from({ length: 4e6 }, (_, id) => ({ id }));
    const [a, kept] = [nd.ones(2 ** 19), []];
    for (let round = 0; round < 6; round++) {
      for (let turn = 0; turn < 100; turn++) a.neg();
      // So much memory outside the heap makes V8 start marking.
      kept.push(new ArrayBuffer(7e7));
      for (let turn = 0; turn < 20; turn++) a.neg();
    }
    console.log(objects.length + kept.length);`],
    UNSTRESSED,
  );
  const requested = stdout.split('\n').filter((line) => line.includes('testing'));
  expect(stdout).toMatch(/Mark-Compact/);
  expect(requested).not.toEqual([]);
  // Marking can also start within a request. Without the wait, Node 24 forces all six.
  expect(requested.filter((line) => line.includes('forced finalization')).length).toBeLessThan(3);
});

test('in a small heap they do not wait, so that fresh buffers start no further full ones', () => {
  const blocks = spied(`
    const [a, kept] = [nd.ones(2 ** 21), []];
    for (let turn = 0; turn < 10; turn++) a.neg();
    const before = fresh();
    for (let round = 0; round < 6; round++) {
      kept.push(new ArrayBuffer(7e7));
      for (let turn = 0; turn < 20; turn++) a.neg();
    }
    return (fresh() - before) / a.nbytes;`);
  expect(blocks).toBeLessThan(40);
});

test('the setting is checked', () => {
  assertRefuses(() => nd.configure({ recycle: 0 }), 'ValueError', /recycle must be true or false/);
  expect(() => inChild(() => 0, { env: { NDLANE_RECYCLE: 'no' } })).toThrow(/NDLANE_RECYCLE must/);
});

describe('the host’s flags and globals stay as they were', () => {
  const LOOK = `
    const { Worker } = process.getBuiltinModule('node:worker_threads');
    const { once } = process.getBuiltinModule('node:events');
    const inWorker = async (code) => (await once(new Worker(
      \`import * as nd from 'ndlane'; import { parentPort } from 'node:worker_threads';
      parentPort.postMessage(\${code});\`, { eval: true }), 'message'))[0];
    const look = async () => [
      Object.getOwnPropertyNames(globalThis).length,
      v8.cachedDataVersionTag(),
      process.getBuiltinModule('node:vm').runInNewContext('typeof gc'),
      await inWorker('typeof gc'),
    ];
    const before = await look();
    const work = 'Array.from({ length: 500 }, () => nd.ones(1e5).sum().item()).at(-1)';
    const results = await Promise.all([inWorker(work), inWorker(work), churn(1e5, 4e8)]);
    return { before, after: await look(), results };`;

  test.each([
    [[], 'undefined'],
    [['--expose-gc'], 'function'],
  ])('with %j, also beside workers', (flags, gc) => {
    const { before, after, results } = spied(LOOK, { flags });
    expect([after, after.slice(2), results]).toEqual([before, [gc, gc], [1e5, 1e5, 6]]);
  });

  test('after a worker has ended just as it had the flag on', () => {
    const work = `const vm = require('node:vm');
      const { runInNewContext } = vm;
      vm.runInNewContext = (code) => runInNewContext(code) && process.exit(7);
      for (let k = 0; k < 500; k++) require('ndlane').ones(1e5);`;
    const main = `new worker_threads.Worker(${JSON.stringify(work)}, { eval: true })
      .on('exit', (code) => console.log(code + ' ' + vm.runInNewContext('typeof gc')));`;
    expect(runNode(['-e', main], UNSTRESSED).stdout.trim()).toBe('7 undefined');
  });

  test('where changing a flag would abort the process', () => {
    const flags = ['--freeze-flags-after-init'];
    expect(spied('return [churn(1e5, 4e8), asked()];', { flags })).toEqual([6, false]);
  });
});

test('the pool keeps no process alive', () => {
  expect(spied('churn(1e4, 1e8); return process.getActiveResourcesInfo();')).not.toContain(
    'Timeout',
  );
});

// A sanitizer holds freed memory back.
test.runIf(process.platform === 'linux' && !process.env.NDLANE_SANITIZER).each([500, 1e4, 1e6])(
  'memory goes back after a burst of 500 MB in arrays of %i elements',
  (length) => {
    const [grown, left] = spied(
      `const { rss } = process.memoryUsage;
      const before = rss();
      const burst = Array.from({ length: 5e8 / 8 / ${length} }, () => nd.ones(${length}));
      const grown = rss() - before;
      burst.length = 0;
      for (let turn = 0; turn < 120 && rss() - before > 1e8; turn++) {
        gc();
        await new Promise((resolve) => setTimeout(resolve, 250));
      }
      return [grown, rss() - before];`,
      { flags: ['--expose-gc'] },
    );
    expect(grown).toBeGreaterThan(4.5e8);
    expect(left).toBeLessThanOrEqual(1e8);
  },
);

test('an array in a roomy buffer still shows, and sends, exactly its own bytes', () => {
  for (const length of [5000, 4700, 5100, 3000, 5050]) {
    nd.full(5120, 9).dispose();
    const { data } = nd.full(length, 1);
    expect([data.buffer.byteLength, data.at(-1)]).toEqual([8 * length, 1]);
    const sent = nd.full(length, 2);
    const { message, transfer } = nd.toMessage(sent);
    const received = nd.fromMessage(structuredClone(message, { transfer }));
    expect([received.data.buffer.byteLength, received.get(-1)]).toEqual([8 * length, 2]);
    assertRefuses(() => sent.sum(), 'ValueError', /detached/);
  }
});

// Each holder is all that is left of an array of ones. Then everything dead is collected and overwritten.
describe.each([600, 300_000])('what is left of an array of %i elements keeps its values', (n) => {
  const HOLDERS = {
    'a view': ['ones().slice("::-1")', 'held.sum().item()'],
    'an iterator': ['ones().values()', '[...held].reduce((a, b) => a + b)'],
    'its data': ['ones().data', 'held.reduce((a, b) => a + b)'],
    'a mask over it': ['nd.ma.array(ones())', 'held.sum().item()'],
    'a lazy view': ['nd.views.concatenate([ones()])', 'held.sum().item()'],
    'a pullback': ['nd.vjp((x) => x.mul(ones()).sum(), ones()).pullback', 'held(1)[0].sum().item()'],
    'a plan': ['((f) => (f(nd.array(1)), f))(nd.fuse((k) => ones().mul(k).sum()))', 'held(nd.array(1)).item()'],
    'async calls': [
      'Promise.all([1, 2, 3, 4].map(() => nd.async.sort(ones())))',
      '(await held).at(-1).sum().item()',
    ],
    'a file being written': [
      'nd.io.writeNpy(path, ones())',
      '(await held, await nd.io.readNpy(path)).sum().item()',
    ],
  };

  test.each(Object.entries(HOLDERS))('%s', (_, [hold, read]) => {
    const code = `import * as nd from 'ndlane';
      const path = ${JSON.stringify(pathOf('ones.npy'))};
      const ones = () => nd.ones(${n});
      const held = (() => ${hold})();
      for (let turn = 0; turn < 4; turn++) gc(), nd.full(${n}, 7), nd.full(${n}, 7);
      console.log(${read});`;
    const { stdout, stderr } = runNode(['--expose-gc', '--input-type=module', '-e', code], {
      NDLANE_RECYCLE: 'stress',
    });
    expect([stdout.trim(), stderr]).toEqual([String(n), '']);
  });
});
