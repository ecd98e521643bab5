// Notes the jobs of a function, and keeps track of what each of its arrays depends on.
//
// Work that depends on no argument is also done at once, so that JavaScript can read its results, and
// so that what the function leaves behind, such as a table in a cache, is real.
import { allocateAs } from '../../core/arrays/allocate.js';
import { SCALAR_LAYOUT } from '../../core/arrays/layout.js';
import { type NDArray, stateOf } from '../../core/arrays/ndarray.js';
import { isInsideLibrary } from '../../core/arrays/scope.js';
import type { Primitive } from '../../core/calls/dispatch.js';
import {
  intercepted,
  type Interceptor,
  type Job,
  routineNumber,
  runJob,
} from '../../core/calls/job.js';
import { requireBytes } from '../../core/memory/new-storage.js';
import {
  current,
  hollowStorage,
  Lifetime,
  Storage,
  type Tracer,
} from '../../core/memory/storage.js';
import { type TypeInfo, types } from '../../core/types/dtype.js';
import { Cell, COMPUTED, type Origin, Region, SKIP, type TracedJob } from '../regions.js';
import { Conditions } from './conditions.js';
import { Constants } from './constants.js';
import type { Script } from './script.js';
import { unreadable } from './stand-ins.js';

/** A function with more jobs runs unfused. */
export const MOST_JOBS = 100_000;
const MOST_PARAMETERS = 16;

const COPY = routineNumber('copy');
/** The routines that write every element of their output, and read none of it. */
const OVERWRITING = new Set(['map', 'copy', 'reduce', 'matmul'].map(routineNumber));

/**
 * What a storage's contents depend on, in rising order: nothing, captured arrays, memory that a
 * user can write to, or the call's arguments.
 */
const [CONSTANT, OUTSIDE, EXPOSED, TRACED] = [0, 1, 2, 3];

const PAST_THE_END = Object.assign(new Lifetime(), {
  ended: true,
  ending: 'a traced value was kept past the end of its function, and has no elements',
});

/** Thrown where a function cannot be planned ahead, and so must run unfused. */
class Unplannable extends Error {}

/** What is known of one storage. */
interface Note {
  level: number;
  /** Whether the function made it. */
  readonly isOwn: boolean;
  /** The cell with its contents. Undefined if JavaScript wrote them last, or nothing has. */
  cell: Cell | undefined;
  /** A constant cell with a copy of its present contents. */
  frozen: Cell | undefined;
  /** Whether it is one repeated value, cheaper to fill again than to keep as a constant. */
  isPlain: boolean;
}

export class Recorder implements Interceptor, Tracer {
  readonly tracer = this;
  readonly jobs: TracedJob[] = [];
  readonly conditions = new Conditions();
  /** Why the function cannot be planned. */
  failure: string | undefined;
  /**
   * Whether the function writes to arrays or uses layers. If so, an error or a read of traced
   * elements makes it run unfused, instead of throwing.
   */
  isLenient = false;
  /** Whether the function updated an array that it made, which may be state made only once. */
  mayKeepState = false;
  script: Script | undefined;
  private readonly lifetime = new Lifetime();
  private readonly outer = current.interceptor;
  private readonly notes = new WeakMap<Storage, Note>();
  private readonly constants = new Constants();
  private readonly numbers = new Map<string, Cell>();
  private readonly changes = new Map<readonly number[], Cell>();
  private readonly traced: Storage[] = [];
  private section = 0;
  /** How many primitives are running, and whether a user gave `out` to the outermost. */
  private depth = 0;
  private updates = false;

  /** With `foldsOutside`, work on captured arrays is done once, until they change. */
  constructor(private readonly foldsOutside: boolean) {}

  run<T>(body: () => T): T {
    return intercepted(this, this.lifetime, body);
  }

  /**
   * Invalidates the traced storages that have no memory. With `all`, also those that have, whose
   * contents are outdated.
   */
  finish(all: boolean): void {
    for (const storage of this.traced)
      if (!storage.lifetime.ended && (all || storage.isHollow)) storage.lifetime = PAST_THE_END;
  }

  /** A storage without memory, which stands for bytes that each call supplies. */
  standIn(bytes: number, origin: Origin): Storage {
    const storage = hollowStorage(bytes);
    this.note(storage, TRACED, false, new Cell(bytes, origin));
    this.traced.push(storage);
    return storage;
  }

  /** A number among the arguments, as a 0-d array of the function's own. */
  number(position: number, type: TypeInfo): NDArray {
    const key = `${position} ${type.name}`;
    const cell =
      this.numbers.get(key) ?? new Cell(type.itemsize, { kind: 'number', position, type });
    this.numbers.set(key, cell);
    const array = allocateAs('fuse', type, SCALAR_LAYOUT);
    const { storage } = stateOf(array);
    this.note(storage, TRACED, true, this.copied('fuse', cell, type));
    this.traced.push(storage);
    return array;
  }

  /** Takes a storage from before the trace as a constant of the function's own. */
  adopt(storage: Storage): void {
    this.note(storage, CONSTANT, true, undefined);
  }

  admit(storage: Storage): void {
    this.adopt(storage);
  }

  alias(storage: Storage, twin: Storage): void {
    this.notes.set(twin, this.noteOf(storage));
  }

  fill(storage: Storage, name: string): void {
    this.read(storage, name);
    const note = this.noteOf(storage);
    note.cell = note.frozen = undefined;
  }

  read(storage: Storage, name: string): void {
    const { level } = this.noteOf(storage);
    if (level === OUTSIDE) this.conditions.freeze();
    if (level <= OUTSIDE) return this.provide(storage, name);
    if (level === EXPOSED) this.giveUp('it reads memory that others can write to');
    if (this.depth > 0) this.giveUp('the shape of a result depends on elements');
    if (isInsideLibrary()) this.giveUp('a function that it calls needs elements');
    if (this.isLenient) this.giveUp('it reads elements');
    throw unreadable(name);
  }

  isConstant(storage: Storage): boolean {
    return this.noteOf(storage).level === CONSTANT;
  }

  /** Whether it is from outside the function, and not an argument. */
  isOuter(storage: Storage): boolean {
    return this.noteOf(storage).cell?.origin.kind === 'outer';
  }

  dependsOn(storage: Storage): void {
    this.conditions.require(storage);
  }

  tolerate(): void {
    this.isLenient = true;
  }

  giveUp(reason: string): never {
    throw new Unplannable((this.failure ??= reason));
  }

  when(flag: NDArray, body: () => void): void {
    this.script?.abandon();
    const inputs = [this.source('fuse', flag, true)];
    const section = (this.section = this.jobs.length + 1);
    this.jobs.push({ name: 'fuse', routine: SKIP, parameters: [], outputs: [], inputs, section });
    try {
      body();
    } finally {
      this.section = 0;
    }
  }

  changing(compute: () => readonly number[]): readonly number[] {
    const token: number[] = [];
    this.changes.set(token, new Cell(8 * MOST_PARAMETERS, { kind: 'changing', compute }));
    return token;
  }

  call(
    primitive: Primitive,
    inputs: readonly NDArray[],
    parameters: unknown,
    out?: NDArray,
  ): unknown {
    if (this.depth > 0) return primitive.run(inputs, parameters, out);
    this.updates = out !== undefined && this.section === 0 && !isInsideLibrary();
    if (out && !this.isConstant(stateOf(out).storage)) this.tolerate();
    this.depth++;
    try {
      return this.script
        ? this.script.call(primitive, inputs, parameters, out)
        : primitive.run(inputs, parameters, out);
    } finally {
      this.depth--;
      this.updates = false;
    }
  }

  submit(job: Job): void {
    const { name, routine, parameters } = job;
    if (this.jobs.length >= MOST_JOBS) this.giveUp(`it has more than ${MOST_JOBS} steps`);
    const changing = this.changes.get(parameters);
    let level = job.outputs.length === 0 || changing ? TRACED : CONSTANT;
    for (const input of job.inputs) level = Math.max(level, this.levelOf(name, input));
    for (const output of job.outputs) level = Math.max(level, this.levelOnceWritten(name, output));
    if (level > CONSTANT && this.depth === 0) this.script?.abandon();
    const inputs = job.inputs.map((input) => this.source(name, input, level === TRACED));
    const outputs = job.outputs.map((output) => this.target(job, output, level));
    if (changing) inputs.push(Region.whole(changing, types.float64));
    const { section } = this;
    this.jobs.push({
      name,
      routine,
      parameters: [...parameters],
      outputs,
      inputs,
      section,
      isChanging: changing !== undefined,
    });
    if (level === TRACED) return;
    for (const array of [...job.outputs, ...job.inputs]) this.provide(stateOf(array).storage, name);
    runJob(job);
  }

  /** Marks an array as returned by the function, and gives the region that will hold it. */
  result(array: NDArray): Region {
    const { storage, type } = stateOf(array);
    storage.requireIntact('fuse');
    const note = this.noteOf(storage);
    if (note.isOwn) {
      note.cell = this.computedCell('fuse', storage, type);
      note.cell.isResult = true;
    }
    return regionOf(array, note.cell as Cell);
  }

  private note(storage: Storage, level: number, isOwn: boolean, cell: Cell | undefined): Note {
    const note = { level, isOwn, cell, frozen: undefined, isPlain: false };
    this.notes.set(storage, note);
    return note;
  }

  private noteOf(storage: Storage): Note {
    const known = this.notes.get(storage);
    if (known) return known;
    const isOwn = this.lifetime.contains(storage);
    if (isOwn && !storage.exposed) return this.note(storage, CONSTANT, true, undefined);
    this.outer?.read(storage, 'fuse');
    if (!storage.exposed) this.conditions.notice(storage);
    // A buffer that the function wrapped gets a second Storage, which outlives the function's
    // scopes.
    const lasting = isOwn ? new Storage(storage.block, storage.byteLength, storage.home) : storage;
    const cell = new Cell(storage.byteLength, { kind: 'outer', storage: lasting });
    return this.note(storage, storage.exposed ? EXPOSED : OUTSIDE, false, cell);
  }

  private provide(storage: Storage, name: string): void {
    if (!storage.isHollow) return;
    requireBytes(name, storage.byteLength);
    storage.provide(name);
  }

  private levelOf(name: string, array: NDArray): number {
    const { storage } = stateOf(array);
    storage.requireIntact(name);
    return this.noteOf(storage).level;
  }

  /**
   * The level of a write to `array`. One to an array that outlives the function is TRACED, so only
   * the plan does it.
   */
  private levelOnceWritten(name: string, array: NDArray): number {
    const level = this.levelOf(name, array);
    const { storage } = stateOf(array);
    const isScoped = this.lifetime.contains(storage);
    if (storage.exposed && isScoped) this.giveUp('it writes to memory that it has exposed');
    if (this.noteOf(storage).isOwn && isScoped) return level;
    this.tolerate();
    this.script?.abandon();
    return TRACED;
  }

  private source(name: string, array: NDArray, mayFold: boolean): Region {
    const { storage } = stateOf(array);
    const note = this.noteOf(storage);
    if (!note.isOwn || note.level === TRACED) return regionOf(array, note.cell as Cell);
    // A user may have written to it since it was last used.
    if (storage.exposed) note.cell = note.frozen = undefined;
    const folds =
      mayFold &&
      !note.isPlain &&
      note.level <= (this.foldsOutside ? OUTSIDE : CONSTANT) &&
      (note.frozen !== undefined || this.constants.hasRoomFor(storage));
    if (note.cell && !folds) return regionOf(array, note.cell);
    if (note.level === OUTSIDE && !note.frozen) this.conditions.freeze();
    this.provide(storage, name);
    return regionOf(array, (note.frozen ??= this.constants.copyOf(storage)));
  }

  private target({ name, routine, inputs }: Job, array: NDArray, level: number): Region {
    const { storage, type, layout } = stateOf(array);
    const note = this.noteOf(storage);
    if (note.isOwn) {
      const isWhole =
        OVERWRITING.has(routine) && layout.size * type.itemsize === storage.byteLength;
      note.cell =
        isWhole && this.section === 0
          ? new Cell(storage.byteLength, COMPUTED)
          : this.computedCell(name, storage, type);
      note.isPlain = isWhole && routine === COPY && layout.size > 1 && isRepeated(inputs[0]);
      note.frozen = undefined;
      if (level === TRACED && note.level < TRACED) {
        this.traced.push(storage);
        this.mayKeepState ||=
          !storage.isHollow && (this.updates || !this.lifetime.contains(storage));
      }
    }
    note.level = level;
    return regionOf(array, note.cell as Cell);
  }

  /** A cell that can be written to, with what the storage holds so far. */
  private computedCell(name: string, storage: Storage, type: TypeInfo): Cell {
    const note = this.noteOf(storage);
    if (note.cell && !storage.exposed) return note.cell;
    return storage.isHollow
      ? new Cell(storage.byteLength, COMPUTED)
      : this.copied(name, this.constants.copyOf(storage), type);
  }

  private copied(name: string, source: Cell, type: TypeInfo): Cell {
    const cell = new Cell(source.bytes, COMPUTED);
    const unit = source.bytes % type.itemsize === 0 ? type : types.uint8;
    // The copy goes before any open conditional section, as the cell may be read even if that is
    // skipped.
    this.jobs.splice(this.section === 0 ? this.jobs.length : this.section - 1, 0, {
      name,
      routine: COPY,
      parameters: [],
      outputs: [Region.whole(cell, unit)],
      inputs: [Region.whole(source, unit)],
      section: 0,
    });
    return cell;
  }
}

function isRepeated(array: NDArray): boolean {
  return stateOf(array).layout.strides.every((stride) => stride === 0);
}

function regionOf(array: NDArray, cell: Cell): Region {
  const { type, layout, offset } = stateOf(array);
  return new Region(cell, type, offset * type.itemsize, layout.shape, layout.strides);
}
