/** What an operand's bytes are passed as. Shared memory can only be reached through a view. */
export type Memory = ArrayBuffer | ArrayBufferView;

/** The arguments of one call. native/binding/descriptor.h gives the format. */
export type Call = [descriptor: ArrayBuffer, ...operands: Memory[]];

/** Aborts calls that were started. With `waits`, it returns only when they have stopped. */
export type Abort = (waits: boolean) => void;

/** A ring of weak references. native/binding/watch_list.h describes it. */
export interface WatchList {
  readonly watch: (place: number, object: object) => void;
  readonly get: (place: number) => object | undefined;
  readonly sweep: (first: number, count: number, found: Int32Array) => number;
}

/** The exports of the binary: the typed twin of native/binding/module.cc. */
export interface Binding {
  readonly run: (...call: Call) => void;
  /** Runs the calls in order, off the event loop. */
  readonly start: (calls: readonly Call[], done: (error?: Error) => void) => Abort;
  readonly maxOperands: number;
  /** The most operands of a plan. */
  readonly maxBuffers: number;
  /** A number that no plan of this process has had. */
  readonly planNumber: () => number;
  /** For each elementwise kernel, its time in multiples of what moving its bytes takes. */
  readonly mapCosts: readonly number[];
  /** Copies between two different buffers, on threads where they pay. */
  readonly copyBytes: (to: Memory, at: number, from: Memory, start: number, bytes: number) => void;
  readonly adviseHugePages: (buffer: ArrayBuffer) => void;
  readonly discardPages: (buffer: ArrayBuffer) => void;
  readonly trimHeap: () => void;
  readonly watchList: (length: number) => WatchList;
  /** Whether V8 is in the midst of a full collection, as far as that can be told. */
  readonly isMarking: () => boolean;
  /** Calls `body`, and turns `--expose-gc` off if the thread is terminated meanwhile. */
  readonly hideGcIfCutOff: <T>(body: () => T) => T;
  /** Sets the size of the process-wide pool, if given, and returns it. */
  readonly threads: (count?: number) => number;
  readonly limitScratch: (bytes: number) => void;
  /** The cores that affinity and cgroup quotas leave, reading /proc and /sys below `root`. */
  readonly availableCores: (root: string) => number;
  /** Likewise the bytes of the cgroups' hard limit, or Infinity. */
  readonly memoryLimit: (root: string) => number;
  // native/binding/files.h describes these three.
  readonly unnamedFileFlag: number;
  readonly nameFile: (fd: number, path: string) => boolean;
  readonly removeAtEnd: (path: string) => () => void;
  /** Whether no other thread of the process had loaded the binary before. */
  readonly firstLoad: boolean;
  readonly maxThreads: number;
  readonly target: 'scalar' | 'avx2' | 'avx2+avx512' | 'neon';
  // In each of these lists, a name's position is its number in a descriptor.
  readonly dtypes: readonly string[];
  readonly routines: readonly string[];
  readonly maps: readonly string[];
  readonly reductions: readonly string[];
}
