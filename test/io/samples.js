// Files that are put together by hand, as their specifications say.
import { crc32 } from 'node:zlib';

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

/** Its one note is a list of `count` texts inside `depth` lists. Each tensor is a type, an offset and lengths, in floats that count from 0. */
export function ggufWith(tensors, { count = 1, depth = 0, alignment } = {}) {
  const aligning = alignment ? [text('general.alignment'), word(4), word(alignment)] : [];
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
    long(alignment ? 2 : 1),
    ...aligning,
    ...note,
    ...listed,
  ]);
  return Buffer.concat([
    header,
    Buffer.alloc(-header.length & ((alignment ?? 32) - 1)),
    Buffer.from(Float32Array.from({ length: 32 }, (_, k) => k).buffer),
  ]);
}

/** A zip archive of stored members, each a name and its bytes. */
export function zipWith(members) {
  const half = (value) => word(value).subarray(0, 2);
  const [locals, records] = [[], []];
  for (const [name, bytes] of members) {
    const sizes = [crc32(bytes), bytes.length, bytes.length].map(word);
    const shared = [half(20), Buffer.alloc(8), ...sizes, half(name.length), half(0)];
    const start = word(Buffer.concat(locals).length);
    locals.push(word(0x04034b50), ...shared, Buffer.from(name), bytes);
    records.push(word(0x02014b50), half(20), ...shared, Buffer.alloc(10), start, Buffer.from(name));
  }
  const [body, directory, count] = [
    Buffer.concat(locals),
    Buffer.concat(records),
    half(members.length),
  ];
  const end = [
    word(0x06054b50),
    word(0),
    count,
    count,
    word(directory.length),
    word(body.length),
    half(0),
  ];
  return Buffer.concat([body, directory, ...end]);
}
