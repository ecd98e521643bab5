// The bytes that an array and its views share, and how long they live.
import { ValueError } from '../errors.js';
import { Block } from './block.js';
import { freshBuffer } from './buffers.js';
import { IS_STRESSED } from './mode.js';
import { POOL_BYTES } from './pool.js';
import { collectAhead, releaseBlock, takeBlock, zeroedBlock } from './recycler.js';
import { LARGEST_SLOT, sizeClass } from './slabs.js';
import { WeakTable } from './weak-table.js';

const MOST_TRACKED = 4096;

/**
 * The period for which a storage is valid: one scope, or forever. Ending it only sets a flag, so a
 * long loop in one scope can leave its garbage to the collector. `recyclable` lists just the
 * storages worth freeing at the end.
 */
export class Lifetime {
  ended = false;
  /** The error message for using a storage after its lifetime has ended. */
  ending = 'the array was disposed, or its scope has ended; return it from the scope or keep() it';
  readonly recyclable: Storage[] = [];
  private bytes = 0;

  constructor(readonly outer?: Lifetime) {}

  /** Whether the storage belongs to this lifetime, or to one nested in it. */
  contains(storage: Storage): boolean {
    let lifetime: Lifetime | undefined = storage.lifetime;
    while (lifetime !== undefined && lifetime !== this) lifetime = lifetime.outer;
    return lifetime === this;
  }

  admit(storage: Storage): void {
    storage.lifetime = this;
    if (this.outer === undefined || this.recyclable.length === MOST_TRACKED) return;
    if (this.bytes + storage.byteLength > POOL_BYTES) return;
    this.bytes += storage.byteLength;
    this.recyclable.push(storage);
  }
}

export const FOREVER = new Lifetime();
const ENDED = Object.assign(new Lifetime(), { ended: true });

/** Is told before JavaScript reads elements, while jobs are traced or recorded instead of run. */
export interface Watcher {
  /** JavaScript is about to read the bytes of `storage`. */
  read(storage: Storage, name: string): void;
  /** A storage is new, and has nothing but stale bytes or zeros. */
  made?(storage: Storage, isZeroed: boolean): void;
}

/** Records a function for `fuse`, while most of its arrays have no memory and run no jobs. */
export interface Tracer {
  /** Registers a new storage, which has no memory yet. */
  admit(storage: Storage): void;
  /** JavaScript is about to write the bytes of a storage that it has just made. */
  fill(storage: Storage, name: string): void;
  /** Registers `twin` as a second storage over the bytes of `storage`. */
  alias(storage: Storage, twin: Storage): void;
  /** Whether the bytes are the same at every call of the function. */
  isConstant(storage: Storage): boolean;
  /** Makes the trace valid only until `storage` is written to. */
  dependsOn(storage: Storage): void;
  /** From now on, reading traced elements makes the function run unfused, instead of throwing. */
  tolerate(): void;
  /** Abandons the trace, so that the function runs unfused. `reason` completes "not fused, as". */
  giveUp(reason: string): never;
  /**
   * Records jobs that run only if the one bool in `flag` is true. `body` may overwrite arrays, but
   * returns none.
   */
  when(flag: object, body: () => void): void;
  /** A placeholder for job parameters that `compute` gives at each call, before any job runs. */
  changing(compute: () => readonly number[]): readonly number[];
  /** Runs a primitive on plain arrays. */
  call(primitive: object, inputs: readonly object[], parameters: unknown, out?: object): unknown;
}

export const current = {
  /** The lifetime that new storage gets. */
  lifetime: FOREVER,
  /** Receives jobs instead of the addon, while a function is traced or recorded. */
  interceptor: undefined as Watcher | undefined,
  /** The interceptor's tracer, if it has one. */
  tracer: undefined as Tracer | undefined,
  /** How many functions are being differentiated. */
  layering: 0,
};

const NO_BLOCK = new Block(new ArrayBuffer(0), 0, 0);

/**
 * Where a storage's bytes are: in a slab of small arrays, a pooled buffer, a private unpooled
 * buffer, a buffer that a user can reach, or a SharedArrayBuffer. Only the first two are recycled.
 */
type Home = 'slab' | 'pool' | 'own' | 'exposed' | 'shared';

/**
 * A copy-on-write snapshot of a storage. While the loan has holders, a write to the lender first
 * moves the lender to a copy.
 */
export class Loan {
  holders = 0;
  /** Whether a job that has not run yet is to write the bytes. */
  unfinished = false;

  /** `bytes` is the holders' own Storage object, over the lender's block. */
  constructor(
    private lender: Storage,
    readonly bytes: Storage,
  ) {}

  repay(): void {
    if (--this.holders > 0) return;
    if (this.lender.loan === this) this.lender.loan = undefined;
    else this.bytes.release();
  }

  /** Whether one holder is all that still has a use for the bytes. */
  get isAbandoned(): boolean {
    return this.holders === 1 && this.lender.loan !== this;
  }

  /** Gives a pooled block back until `occupy`. It is for bytes that nobody has looked at or written. */
  vacate(): void {
    releaseBlock(this.bytes.block);
    this.settleIn(NO_BLOCK, 'own');
  }

  occupy(name: string, isZeroed: boolean): void {
    this.settleIn((isZeroed ? zeroedBlock : takeBlock)(name, this.bytes.byteLength), 'pool');
  }

  /** Makes these the bytes of another storage of their length, which becomes the lender. */
  passTo(storage: Storage): void {
    if (storage.loan === this) return;
    if (this.lender.loan === this) this.lender.release();
    const { lifetime } = storage;
    const { block, byteOffset, home } = this.bytes;
    storage.release();
    this.lender = Object.assign(storage, { lifetime, block, byteOffset, home, loan: this });
  }

  private settleIn(block: Block, home: Home): void {
    Object.assign(this.bytes, { block, home });
    if (this.lender.loan === this) Object.assign(this.lender, { block, home });
  }
}

/** Work that is to fill a storage, once something asks for its bytes. */
export interface Pending {
  /** The public function, for errors. */
  readonly name: string;
  /** Writes the bytes into `target`, which stands in for the storage. */
  fill(target: Storage): void;
  /** The storage has been filled, or else released. */
  end(storage: Storage, isFilled: boolean): void;
}

/**
 * The bytes of a storage as they were, for pending work to read. Unlike a Loan, it is the snapshot
 * that moves to a copy before a write.
 */
export class Snapshot {
  holders = 0;
  /** The last walk over its holders that counted it. */
  walk = 0;

  /** `bytes` lies over the block of `source`, and has a block of its own once there is no source. */
  constructor(
    public source: Storage | undefined,
    readonly bytes: Storage,
  ) {}

  drop(): void {
    if (--this.holders === 0 && this.source === undefined) this.bytes.release();
  }
}

/**
 * Holders may die without dropping a snapshot. So one of this size or more is held weakly, and once it
 * has been collected a write copies nothing. For a smaller one, that would cost as much as it saves.
 */
const WEAKLY_HELD_BYTES = IS_STRESSED ? 256 : 2 ** 17;
const snapshots = new WeakTable<Snapshot>(2 ** 12);

export class Storage {
  lifetime = FOREVER;
  byteOffset = 0;
  /** Counts the writes that the library has made. */
  version = 0;
  loan: Loan | undefined = undefined;
  pending: Pending | undefined = undefined;
  /** Whether no user and no other Storage can write the bytes, which a snapshot relies on. */
  isSoleWay = false;
  /** Its snapshot, or the place of that in `snapshots`. */
  private link: Snapshot | number | undefined = undefined;

  constructor(
    private ownBlock: Block,
    readonly byteLength: number,
    public home: Home,
  ) {}

  /** The one way to the bytes, so pending work is done before anything can miss it. */
  get block(): Block {
    if (this.pending !== undefined) this.fill(this.pending);
    return this.ownBlock;
  }

  set block(block: Block) {
    this.ownBlock = block;
  }

  /** Does the pending work, if any. If that fails, the work stays pending. */
  settle(): void {
    if (this.pending !== undefined) this.fill(this.pending);
  }

  // The block is taken over only once it is whole: a timeout of `vm` stops a script anywhere, and
  // runs no `catch`.
  private fill(pending: Pending): void {
    if (this.lifetime.ended) return this.dropPending(pending);
    const block = takeBlock(pending.name, this.byteLength);
    pending.fill(new Storage(block, this.byteLength, 'own'));
    this.ownBlock = block;
    this.pending = undefined;
    pending.end(this, true);
  }

  private dropPending(pending: Pending): void {
    this.pending = undefined;
    this.home = 'own';
    pending.end(this, false);
  }

  /** A snapshot, to be ended with `drop`; or nothing, where writes could go unnoticed. */
  hold(): Snapshot | undefined {
    if (!this.isSoleWay) return undefined;
    let snapshot = this.snapshot();
    if (snapshot === undefined) {
      snapshot = new Snapshot(this, new Storage(this.block, this.byteLength, 'own'));
      snapshot.bytes.byteOffset = this.byteOffset;
      this.link =
        (this.byteLength >= WEAKLY_HELD_BYTES ? snapshots.put(snapshot) : undefined) ?? snapshot;
    }
    snapshot.holders++;
    return snapshot;
  }

  private snapshot(): Snapshot | undefined {
    const found = typeof this.link === 'number' ? snapshots.get(this.link) : this.link;
    return found?.source === this ? found : undefined;
  }

  private get isHeld(): boolean {
    return (this.snapshot()?.holders ?? 0) > 0;
  }

  /** Parts with its snapshot, and returns that one's storage if it still has holders. */
  private leaveSnapshot(): Storage | undefined {
    const snapshot = this.snapshot();
    this.link = undefined;
    if (snapshot === undefined) return undefined;
    snapshot.source = undefined;
    return snapshot.holders > 0 ? snapshot.bytes : undefined;
  }

  /** Must precede each change of the bytes: moves a snapshot of them to a copy. */
  spareSnapshot(name: string): void {
    // Pending work may take a snapshot of its own result.
    this.settle();
    if (this.link !== undefined) this.copySnapshot(name);
  }

  private copySnapshot(name: string): void {
    const { block, byteOffset, byteLength } = this;
    // The holders are likely to be dead temporaries, and a large copy costs more than finding out.
    if (typeof this.link === 'number' && this.isHeld) collectAhead(byteLength);
    const snapshot = this.snapshot();
    if (snapshot === undefined || snapshot.holders === 0) return void this.leaveSnapshot();
    const copy = hollowStorage(byteLength);
    copy.provide(name);
    block.copyTo(copy.block.memory as ArrayBuffer, byteOffset, byteLength, copy.byteOffset);
    const { bytes } = snapshot;
    bytes.ownBlock = copy.ownBlock;
    bytes.byteOffset = copy.byteOffset;
    bytes.home = copy.home;
    this.leaveSnapshot();
  }

  /** Whether JavaScript outside the library can reach the bytes. */
  get exposed(): boolean {
    return this.home === 'exposed' || this.home === 'shared';
  }

  requireAlive(name: string): void {
    if (this.lifetime.ended) throw new ValueError(`${name}: ${this.lifetime.ending}`);
  }

  requireIntact(name: string): void {
    if (!this.lifetime.ended && (this.home !== 'exposed' || this.block.intact)) return;
    this.requireAlive(name);
    throw new ValueError(`${name}: the array's buffer has been detached or shrunk`);
  }

  /** Takes a snapshot of the bytes, to be ended with `repay`. The storage must not be exposed. */
  lend(): Loan {
    this.loan ??= new Loan(
      this,
      Object.assign(new Storage(this.block, this.byteLength, this.home), {
        byteOffset: this.byteOffset,
      }),
    );
    this.loan.holders++;
    current.tracer?.alias(this, this.loan.bytes);
    return this.loan;
  }

  beforeWrite(name: string): void {
    this.version++;
    this.spareSnapshot(name);
    if (this.loan !== undefined && !this.loan.unfinished && !this.isHollow) this.moveOut(name);
  }

  get isHollow(): boolean {
    return this.block === NO_BLOCK;
  }

  /** Allocates uninitialised bytes for a storage that has none yet (a "hollow" one). */
  provide(name: string): void {
    const bytes = this.byteLength;
    if (bytes > LARGEST_SLOT || (IS_STRESSED && bytes > 0)) {
      this.block = takeBlock(name, bytes);
      this.home = 'pool';
    } else {
      sizeClass(bytes).take(name, this);
      this.home = 'slab';
    }
  }

  /** The size of the buffer that `expose` gives. */
  get exposedBytes(): number {
    return this.home === 'slab' || this.home === 'pool' ? this.byteLength : this.block.capacity;
  }

  /** The buffer to hand to a user. It holds no other array's bytes, and is never recycled. */
  expose(name: string): ArrayBufferLike {
    this.requireIntact(name);
    current.interceptor?.read(this, name);
    const isRoomy = this.home === 'slab' || this.block.capacity !== this.exposedBytes;
    if (isRoomy || this.loan !== undefined) this.moveOut(name);
    this.spareSnapshot(name);
    this.isSoleWay = false;
    if (this.home !== 'shared') this.home = 'exposed';
    return this.block.surrender();
  }

  /** Moves the storage to a copy of its bytes in a private buffer of exactly their size. */
  private moveOut(name: string): void {
    const { block, byteLength } = this;
    const buffer = freshBuffer(name, byteLength, byteLength <= LARGEST_SLOT);
    block.copyTo(buffer, this.byteOffset, byteLength);
    this.recycle();
    this.block = new Block(buffer, 0, byteLength);
    this.byteOffset = 0;
    this.home = 'own';
  }

  release(): void {
    if (this.lifetime === ENDED) return;
    if (this.pending !== undefined) this.dropPending(this.pending);
    this.recycle();
    this.lifetime = ENDED;
    this.block = NO_BLOCK;
  }

  private recycle(): void {
    const held = this.link === undefined ? undefined : this.leaveSnapshot();
    // The last holder of a loan or a snapshot recycles the block instead. With both, neither does.
    if (this.loan !== undefined) {
      if (held !== undefined) this.loan.bytes.home = 'own';
      this.loan = undefined;
    } else if (held !== undefined) held.home = this.home;
    else if (this.home === 'slab') sizeClass(this.byteLength).give(this);
    else if (this.home === 'pool') releaseBlock(this.block);
  }
}

export const RELEASED = Object.assign(new Storage(NO_BLOCK, 0, 'own'), { lifetime: ENDED });

/** A storage with a length but no memory, as tracing uses. The addon refuses any access to it. */
export function hollowStorage(bytes: number): Storage {
  return new Storage(NO_BLOCK, bytes, 'own');
}
