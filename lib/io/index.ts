// The namespace `nd.io`. Each format has decodeX and encodeX for bytes, and readX and writeX for files.
export { fromArrow, toArrow, type ArrowTable, type ArrowVector } from './arrow.js';
export { type Members } from './base/members.js';
export { type ReadOptions } from './base/given.js';
export { csvChunks, decodeCsv, readCsv } from './csv/read.js';
export { type Csv, type CsvOptions, type CsvTable } from './csv/types.js';
export { encodeCsv, writeCsv, type CsvWriteOptions } from './csv/write.js';
export { decodeGguf, readGguf, type Gguf } from './gguf.js';
export {
  decodeMatrixMarket,
  encodeMatrixMarket,
  readMatrixMarket,
  writeMatrixMarket,
} from './matrix-market.js';
export { decodeNpy, encodeNpy, npyChunks, readNpy, writeNpy } from './npy/npy.js';
export { decodeNpz, encodeNpz, readNpz, writeNpz } from './npy/npz.js';
export {
  decodeSafetensors,
  encodeSafetensors,
  readSafetensors,
  writeSafetensors,
  type Safetensors,
} from './safetensors.js';
