// Caps its own address space at some MB above its size, and then asks for threads and working space.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';

import * as nd from 'ndlane';

const threads = () => readdirSync('/proc/self/task').length;
const cap = (bytes) => execFileSync('prlimit', [`--pid=${process.pid}`, `--as=${bytes}:`]);

nd.configure({ threads: 1 });
const ones = nd.ones([2 ** 24]);
const falling = nd
  .arange(2 ** 24)
  .sin()
  .add(1)
  .mul(nd.arange(2 ** 24));
const sort = () => {
  try {
    return falling.sortInPlace().get(0);
  } catch (error) {
    return error.code;
  }
};
const before = threads();
const size = 1024 * Number(/VmSize:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]);
cap(size + Number(process.argv[2]) * 2 ** 20);

nd.configure({ threads: 64 });
const sums = [ones.sum().item()];
const sorting = sort();
sums.push(ones.dot(ones).item());
const fewerThreads = threads() - before < 63;
cap('unlimited');
console.log(JSON.stringify({ sums, sorting, fewerThreads, afterwards: sort() }));
