// Allocates blocks, and returns their buffers to the pool once they are collected or released.
import { setTimeout } from 'node:timers';

import { addon } from '../../addon/load.js';
import { Block } from './block.js';
import { Budget } from './budget.js';
import { forgetHollow, freshBuffer, hollow, trimHeap } from './buffers.js';
import { now } from './clock.js';
import { IS_STRESSED, poison, recycling } from './mode.js';
import { type Bin, binFor, giveToPool, LARGEST_POOLED, limitPool, trimPool } from './pool.js';
import { bytesWatched, sweep, watched } from './watch.js';
import { collector, wouldStall, YOUNG } from './young-collection.js';

/** After this many bytes, looking for collected blocks costs less than fresh buffers do. */
const SWEEP_BYTES = 2 ** 20;
/** A buffer goes back to the system once it has been idle from one tick to the next. */
const TICK_MS = 2000;

const budget = new Budget();

/**
 * A clock that runs by the bytes of new arrays. It starts past V8's small integers, as outgrowing those
 * would discard the compiled code of all that reads it.
 */
export const allocated = { bytes: 2 ** 32 };

/**
 * The serial numbers of the first blocks after the last collection, the one before it, and the last
 * one during V8's marking. A block made while V8 marks survives even if dead, so its age tells nothing.
 */
const young = { first: 0, firstBefore: 0, unmarked: 0 };
let bytesSinceSweep = 0;
let lastRequest = 0;

function settlePool(): void {
  limitPool(1.5 * Math.max(budget.bytesFor(lastRequest), 2 * lastRequest));
}

/** Returns to the pool the buffers of all blocks that V8 has collected so far. */
function sweepAll(): void {
  bytesSinceSweep = 0;
  sweep(0, giveToPool);
  settlePool();
}

/** Asks for a young collection, where it may. */
export function collect(): void {
  const gc = recycling.collects ? collector() : undefined;
  const start = now();
  if (gc === undefined) return;
  if (addon.isMarking()) {
    young.unmarked = Infinity;
    if (wouldStall(budget.spentBytes)) return;
  }
  gc(YOUNG);
  const end = now();
  sweep(young.firstBefore, giveToPool);
  young.unmarked = Math.min(young.unmarked, watched.next);
  budget.renew(start, end, bytesWatched(Math.max(young.firstBefore, young.unmarked), young.first));
  young.firstBefore = young.first;
  young.first = watched.next;
  settlePool();
}

/**
 * In stress mode nearly every block reaches the old generation, so full collections get a fifth of
 * the time.
 */
let nextFullCollection = 0;

function collectUnderStress(): void {
  const start = now();
  if (start < nextFullCollection) return collect();
  collector()?.();
  sweepAll();
  nextFullCollection = start + 5 * (now() - start);
}

// Between calls, a timer and V8's full collections return idle memory to the system. Neither keeps
// the process alive, and both end when there is nothing left to give.
let isTicking = false;
let awaitsFullCollection = false;

const afterFullCollection = new FinalizationRegistry(() => {
  awaitsFullCollection = false;
  forgetHollow();
  tidy();
});

function tidy(): void {
  sweepAll();
  if (!isTicking) trimPool();
  if (watched.bytes + hollow.bytes > 0) awaitFullCollection();
}

function awaitFullCollection(): void {
  if (!awaitsFullCollection) afterFullCollection.register({}, undefined);
  awaitsFullCollection = true;
}

function tick(): void {
  isTicking = false;
  if (trimPool()) keepTicking();
  // An idle program triggers no collection, so its last temporaries would never be recycled.
  else if (young.first > 0) collect();
  tidy();
  trimHeap();
}

function keepTicking(): void {
  isTicking = true;
  setTimeout(tick, TICK_MS).unref();
  awaitFullCollection();
}

function stockedBinFor(bytes: number): Bin {
  const bin = binFor(bytes);
  if (!bin.isEmpty || bytesSinceSweep < SWEEP_BYTES) return bin;
  sweepAll();
  return binFor(bytes);
}

/** An uninitialised block, from the pool if possible. */
export function takeBlock(name: string, bytes: number): Block {
  allocated.bytes += bytes;
  if (bytes > LARGEST_POOLED) return new Block(freshBuffer(name, bytes, false), 0, bytes);
  if (!isTicking) keepTicking();
  lastRequest = bytes;
  if (IS_STRESSED) collectUnderStress();
  else if (budget.isSpent) collect();
  const bin = stockedBinFor(bytes);
  const { capacity } = bin;
  const buffer = bin.take() ?? freshBuffer(name, capacity, false);
  if (IS_STRESSED) poison(buffer);
  budget.spend(capacity);
  bytesSinceSweep += capacity;
  return Block.watched(buffer, bytes, capacity);
}

/** A block of fresh zero pages, which cost nothing until they are touched. */
export function zeroedBlock(name: string, bytes: number): Block {
  allocated.bytes += bytes;
  return new Block(freshBuffer(name, bytes, true), 0, bytes);
}

/** Asks for a collection now, if a block of this size would bring the next one about anyway. */
export function collectAhead(bytes: number): void {
  if (IS_STRESSED || budget.wouldBeSpent(bytes)) collect();
}

/** Returns a block to the pool at once. No array may use it, nor a user have seen it. */
export function releaseBlock(block: Block): void {
  if (!isTicking) keepTicking();
  const { capacity } = block;
  budget.refund(capacity);
  giveToPool(block.surrender() as ArrayBuffer, capacity);
  settlePool();
}
