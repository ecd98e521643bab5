// Files that are put together by hand, as their specifications say.

const word = (value) => Buffer.from(Uint32Array.of(value).buffer);
const long = (value) => Buffer.from(BigUint64Array.of(BigInt(value)).buffer);
const text = (value) => Buffer.concat([long(value.length), Buffer.from(value)]);

export function npyWith(descr, shape, bytes = 8) {
  const header = `{'descr': ${descr}, 'fortran_order': False, 'shape': ${shape}}\n`;
  return Buffer.concat([
    Buffer.from('\x93NUMPY\x02\x00', 'latin1'),
    word(header.length),
    Buffer.from(header),
    Buffer.alloc(bytes),
  ]);
}

export function safetensorsWith(header, bytes = 8) {
  return Buffer.concat([
    text(typeof header === 'string' ? header : JSON.stringify(header)),
    Buffer.alloc(bytes),
  ]);
}

/** Its one note is a list of `count` texts inside `depth` lists. Each tensor is a type, an offset and lengths. */
export function ggufWith(tensors, { count = 1, depth = 0 } = {}) {
  const note = [
    text('words'),
    word(9),
    ...Array(depth)
      .fill([word(9), long(1)])
      .flat(),
    word(8),
    long(count),
    text('a'),
  ];
  const listed = tensors.flatMap(([type, offset, ...lengths], k) => [
    text(`t${k}`),
    word(lengths.length),
    ...lengths.map(long),
    word(type),
    long(offset),
  ]);
  const header = Buffer.concat([
    Buffer.from('GGUF'),
    word(3),
    long(tensors.length),
    long(1),
    ...note,
    ...listed,
  ]);
  return Buffer.concat([header, Buffer.alloc((-header.length & 31) + 128)]);
}
