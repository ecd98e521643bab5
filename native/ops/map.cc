#include "ops/map.h"

#include "ops/copy.h"
#include "ops/routines.h"
#include "ops/tiling.h"
#include "runtime/thread_pool.h"
#include "targets/active.h"

namespace ndlane {
namespace {

// The buffers of three inputs and an output stay in the first-level cache together.
constexpr Index kBufferBytes = 8192;
// From this length on, a call for each row costs less than gathering rows into one run.
constexpr Index kLongRow = 48;
// Likewise where the only gathering is of a broadcast row or column, which is cheap.
constexpr Index kLongBroadcastRow = 256;
// A kernel that walks a tile itself gains nothing from rows that are shorter.
constexpr Index kTileRow = 8;
// Without buffers, a tile only has to be small enough to share out.
constexpr Index kUnbufferedTile = 8192;
// From this length on, it pays to bring the output, or a wider input, onto a cache line first.
constexpr Index kAlignedRun = 2048;
// So few elements of even the widest dtype are not worth weighing against the cost of threads.
constexpr Index kAlwaysOneThread = 4096;

void repeatElement(const std::byte* element, Index size, std::byte* to) {
  uint64_t words[2] = {};
  switch (size) {
    case 1: words[0] = words[1] = static_cast<uint8_t>(*element) * 0x0101010101010101ull; break;
    case 2:
      std::memcpy(words, element, 2), words[0] = words[1] = words[0] * 0x0001000100010001ull;
      break;
    case 4:
      std::memcpy(words, element, 4), words[0] = words[1] = words[0] * 0x0000000100000001ull;
      break;
    case 8: std::memcpy(words, element, 8), words[1] = words[0]; break;
    default: std::memcpy(words, element, 16);
  }
  for (int offset = 0; offset < kMaxStepBytes; offset += sizeof words)
    std::memcpy(to + offset, words, sizeof words);
}

// Runs fewer elements than one step, and moves the inputs past them.
NDLANE_NOINLINE void applyPadded(const MapKernel& kernel, MapInput* inputs, std::byte* output,
                                 Index count) {
  alignas(64) std::byte padded[kMaxArity + 1][kMaxStepBytes];
  MapInput local[kMaxArity];
  for (int k = 0; k < kernel.arity; ++k) {
    local[k] = inputs[k];
    if (inputs[k].step == 0) continue;
    const Index size = itemSize(kernel.inputTypes[k]);
    // Padding with a real element keeps the kernel off its slow paths for special values.
    repeatElement(inputs[k].data, size, padded[k]);
    std::memcpy(padded[k], inputs[k].data, count * size);
    local[k].data = padded[k];
    inputs[k].data += count * size;
  }
  kernel.body(local, padded[kMaxArity], kernel.width);
  std::memcpy(output, padded[kMaxArity], count * itemSize(kernel.outputType));
}

using Tiles = Tiling<kMaxArity + 1>::Tiles;

bool isDense(const Tile& tile) { return tile.columnStride == 0 || tile.columnStride == 1; }

// Even a kernel that walks tiles needs a buffer for a cast, and gains by one for a repeated row.
bool isBuffered(const Tile& input, DType wanted, Index rows) {
  return input.dtype != wanted || (input.rowStride == 0 && rows > 1 && !isDense(input));
}

// Feeds tiles to a kernel. Operands that it cannot read as they lie go through buffers.
class TileMapper {
 public:
  TileMapper(const MapKernel& kernel, bool takesTiles) : kernel_(kernel), takesTiles_(takesTiles) {}

  void operator()(const Tiles& tiles, Index rows, Index columns) {
    takesTiles_&& columns >= kernel_.width ? mapWhole(tiles, rows, columns)
                                           : mapRuns(tiles, rows, columns);
  }

 private:
  void mapWhole(const Tiles& tiles, Index rows, Index columns) {
    const bool castsOutput = tiles[0].dtype != kernel_.outputType;
    Tile ready[kMaxArity + 1];
    ready[0] = castsOutput ? Tile{buffers_[0], kernel_.outputType, columns, 1} : tiles[0];
    bool dense = ready[0].columnStride == 1;
    for (int k = 1; k <= kernel_.arity; ++k) {
      ready[k] = isBuffered(tiles[k], kernel_.inputTypes[k - 1], rows)
                     ? prepare(k, tiles[k], rows, columns, true)
                     : tiles[k];
      dense = dense && isDense(ready[k]);
    }
    (dense ? kernel_.denseTile : kernel_.stridedTile)(ready, rows, columns);
    if (castsOutput) copyTile(ready[0], tiles[0], rows, columns);
  }

  void mapRuns(const Tiles& tiles, Index rows, Index columns) {
    const bool byRows =
        columns >= (onlyBroadcasts(tiles, rows, columns) ? kLongBroadcastRow : kLongRow);
    Tile ready[kMaxArity + 1];
    const bool buffersOutput =
        tiles[0].dtype != kernel_.outputType ||
        !(byRows ? tiles[0].columnStride == 1 : tiles[0].isFlat(rows, columns));
    ready[0] = buffersOutput ? Tile{buffers_[0], kernel_.outputType, columns, 1} : tiles[0];
    bool oneRun = ready[0].isFlat(rows, columns);
    for (int k = 1; k <= kernel_.arity; ++k) {
      ready[k] = prepare(k, tiles[k], rows, columns, byRows);
      oneRun = oneRun && (ready[k].isFlat(rows, columns) || isUniform(ready[k]));
    }

    for (Index row = 0; row < (oneRun ? 1 : rows); ++row) {
      MapInput inputs[kMaxArity];
      for (int k = 1; k <= kernel_.arity; ++k)
        inputs[k - 1] = {
            ready[k].from(row, 0).data,
            isUniform(ready[k]) || (columns > 1 && ready[k].columnStride == 0) ? 0 : 1};
      applyKernel(kernel_, inputs, ready[0].from(row, 0).data, oneRun ? rows * columns : columns);
    }
    if (buffersOutput) copyTile(ready[0], tiles[0], rows, columns);
  }

  static bool isUniform(const Tile& tile) { return tile.rowStride == 0 && tile.columnStride == 0; }

  bool onlyBroadcasts(const Tiles& tiles, Index rows, Index columns) const {
    return std::all_of(tiles.begin(), tiles.begin() + kernel_.arity + 1, [&](const Tile& tile) {
      return tile.rowStride == 0 || tile.columnStride == 0 || tile.isFlat(rows, columns);
    });
  }

  Tile prepare(int operand, const Tile& tile, Index rows, Index columns, bool byRows) {
    const DType dtype = kernel_.inputTypes[operand - 1];
    const bool readable = byRows ? isDense(tile) : tile.isFlat(rows, columns) || isUniform(tile);
    if (readable && tile.dtype == dtype) return tile;

    // What repeats is gathered just once, unless short rows must be laid out as one run.
    const bool compact = byRows || isUniform(tile);
    const bool oneRow = compact && tile.rowStride == 0,
               oneColumn = compact && tile.columnStride == 0;
    const Gathered wanted{tile.data, oneRow ? 1 : rows, oneColumn ? 1 : columns};
    const Tile buffer{buffers_[operand], dtype, oneRow ? 0 : wanted.columns, oneColumn ? 0 : 1};
    // A broadcast operand is the same in tile after tile, as the [3] in [n, 3] + [3].
    if (!(gathered_[operand] == wanted)) copyTile(tile, buffer, wanted.rows, wanted.columns);
    gathered_[operand] = wanted;
    return buffer;
  }

  struct Gathered {
    const std::byte* source;
    Index rows, columns;
    bool operator==(const Gathered&) const = default;
  };

  const MapKernel& kernel_;
  const bool takesTiles_;
  Gathered gathered_[kMaxArity + 1] = {};
  alignas(64) std::byte buffers_[kMaxArity + 1][kBufferBytes];
};

double workPerElement(const MapKernel& kernel) {
  return kStreamedByte *
         static_cast<double>((kernel.arity * itemSize(kernel.inputTypes[kernel.arity - 1]) +
                              itemSize(kernel.outputType)) *
                             kernel.cost);
}

// The common case needs no plan: every operand is one run or one element, in the kernel's dtype.
bool tryMapRuns(const MapKernel& kernel, const Call& call, Index size) {
  const Strided& output = call.output();
  if (output.dtype != kernel.outputType || !call.extents[0].contiguous) return false;
  MapInput inputs[kMaxArity];
  for (int k = 0; k < kernel.arity; ++k) {
    const Strided& input = call.input(k);
    const Extent& extent = call.extents[call.outputCount + k];
    // With equal sizes, broadcasting can only add axes of length 1.
    const bool whole = extent.size == size && extent.contiguous;
    if (input.dtype != kernel.inputTypes[k] || !(whole || extent.size == 1)) return false;
    inputs[k] = {input.data, whole};
  }
  if (size * kernel.cost <= kAlwaysOneThread) {
    applyKernel(kernel, inputs, output.data, size);
    return true;
  }
  constexpr Index kGrain = 256;
  parallelRanges(
      ceilDiv(size, kGrain), kGrain * workPerElement(kernel), [&](Index begin, Index end) {
        const Index first = begin * kGrain;
        MapInput shifted[kMaxArity];
        for (int k = 0; k < kernel.arity; ++k) {
          shifted[k] = {inputs[k].data + first * inputs[k].step * itemSize(kernel.inputTypes[k]),
                        inputs[k].step};
        }
        applyKernel(kernel, shifted, output.data + first * itemSize(output.dtype),
                    std::min(end * kGrain, size) - first);
      });
  return true;
}

// Nor do short vectors with any steps, such as the rows and columns that loops work on.
bool tryMapVectors(const MapKernel& kernel, const Call& call, Index size) {
  const Strided& output = call.output();
  if (!kernel.stridedTile || output.rank != 1 || output.dtype != kernel.outputType) return false;
  if (size < kernel.width || size > kAlwaysOneThread) return false;
  Tile tiles[kMaxArity + 1];
  tiles[0] = {output.data, output.dtype, 0, output.strides[0]};
  for (int k = 0; k < kernel.arity; ++k) {
    const Strided& input = call.input(k);
    if (input.dtype != kernel.inputTypes[k] || input.rank > 1) return false;
    tiles[k + 1] = {input.data, input.dtype, 0, broadcastStride(input, 1, size)};
  }
  kernel.stridedTile(tiles, 1, size);
  return true;
}

// Whether the kernel can walk the tiles as they lie. Operands that cross are better transposed.
bool takesTiles(const MapKernel& kernel, const Tiling<kMaxArity + 1>& tiling) {
  if (tiling.columns() < std::max<Index>(kTileRow, kernel.width) || tiling.crosses()) return false;
  const Tile* tiles = tiling.origins().data();
  const bool dense =
      tiles[0].columnStride == 1 && std::all_of(tiles + 1, tiles + 1 + kernel.arity, isDense);
  return (dense ? kernel.denseTile : kernel.stridedTile) != nullptr;
}

NDLANE_NOINLINE void mapTiles(const MapKernel& kernel, const Call& call) {
  const Strided* arrays[kMaxArity + 1] = {&call.output()};
  for (int k = 0; k < kernel.arity; ++k) {
    arrays[k + 1] = &call.input(k);
    require(call.extents[k + 1].size > 0, "an empty input cannot fill an output");
  }
  Tiling<kMaxArity + 1> tiling(arrays, kernel.arity + 1);
  const bool whole = takesTiles(kernel, tiling);
  bool buffers = !whole || call.output().dtype != kernel.outputType;
  for (int k = 0; k < kernel.arity; ++k)
    buffers = buffers || isBuffered(tiling.origins()[k + 1], kernel.inputTypes[k], tiling.rows());
  const Index widest = itemSize(kernel.inputTypes[kernel.arity - 1]);
  tiling.cut(buffers ? kBufferBytes / std::max<Index>(widest, 2) : kUnbufferedTile);
  const double work =
      (whole ? 1 : 1.5) * workPerElement(kernel) + kStreamedByte * tiling.skippedBytes();
  parallelRanges(tiling.tileCount(), work * static_cast<double>(tiling.tileSize()),
                 [&](Index begin, Index end) {
                   TileMapper mapper(kernel, whole);
                   tiling.forEach(begin, end, mapper);
                 });
}

NDLANE_NOINLINE void applyInPieces(const MapKernel& kernel, const MapInput* given,
                                   std::byte* output, Index count) {
  alignas(64) std::byte repeated[kMaxArity][kMaxStepBytes];
  MapInput inputs[kMaxArity];
  for (int k = 0; k < kernel.arity; ++k) {
    inputs[k] = given[k];
    if (inputs[k].step != 0) continue;
    repeatElement(given[k].data, itemSize(kernel.inputTypes[k]), repeated[k]);
    inputs[k].data = repeated[k];
  }
  const Index outputSize = itemSize(kernel.outputType), lastLane = kernel.width - 1;
  if (count >= kAlignedRun) {
    const Index inputSize = itemSize(kernel.inputTypes[0]);
    const bool narrows = inputSize > outputSize && inputs[0].step != 0;
    const auto address = reinterpret_cast<uintptr_t>(narrows ? inputs[0].data : output);
    const Index head =
        static_cast<Index>((0 - address) % 64) / (narrows ? inputSize : outputSize) & lastLane;
    if (head > 0) applyPadded(kernel, inputs, output, head);
    output += head * outputSize;
    count -= head;
  }
  const Index whole = count & ~lastLane;
  if (whole > 0) kernel.body(inputs, output, whole);
  if (whole == count) return;
  // The last step may go over elements again, unless their inputs have been overwritten.
  bool redoes = whole > 0;
  for (int k = 0; k < kernel.arity; ++k) redoes = redoes && inputs[k].data != output;
  const Index last = redoes ? count - kernel.width : whole;
  for (int k = 0; k < kernel.arity; ++k)
    inputs[k].data += last * inputs[k].step * itemSize(kernel.inputTypes[k]);
  output += last * outputSize;
  redoes ? kernel.body(inputs, output, kernel.width)
         : applyPadded(kernel, inputs, output, count - whole);
}

const MapKernel& kernelFor(const Call& call) {
  const DType dtype = computeType(call.dtype(1));
  if (call.inputCount != 2 || call.extents[2].size != 1)
    return kernels().maps.get(call.whole(0), dtype);
  return kernelBeside(call.whole(0), dtype, {call.input(1).data, call.input(1).dtype, 1, 1});
}

}  // namespace

// Most powers are squares, which are too light for the threads and buffers that a power is worth.
const MapKernel& kernelBeside(size_t number, DType dtype, const Tile& second) {
  const NamedKernels<MapKernel>& maps = kernels().maps;
  static const size_t kPower = maps.numberOf("pow"), kSquare = maps.numberOf("square");
  if (number == kPower) {
    Complex<double> exponent;
    copyTile(second, {reinterpret_cast<std::byte*>(&exponent), DType::Complex128, 1, 1}, 1, 1);
    if (exponent.re == 2 && exponent.im == 0) number = kSquare;
  }
  return maps.get(number, dtype);
}

void applyKernel(const MapKernel& kernel, const MapInput* inputs, std::byte* output, Index count) {
  bool direct = count < kAlignedRun && (count & (kernel.width - 1)) == 0;
  for (int k = 0; k < kernel.arity; ++k) direct = direct && inputs[k].step != 0;
  if (direct) return kernel.body(inputs, output, count);
  if (!kernel.denseTile || count < kernel.width || count >= kAlignedRun)
    return applyInPieces(kernel, inputs, output, count);
  Tile tiles[kMaxArity + 1];
  tiles[0] = {output, kernel.outputType, 0, 1};
  for (int k = 0; k < kernel.arity; ++k)
    tiles[k + 1] = {const_cast<std::byte*>(inputs[k].data), kernel.inputTypes[k], 0,
                    inputs[k].step};
  kernel.denseTile(tiles, 1, count);
}

void runMap(const Call& call) {
  require(call.outputCount == 1, "expected one output");
  const MapKernel& kernel = kernelFor(call);
  const Index size = call.extents[0].size;
  if (size == 0 || tryMapRuns(kernel, call, size) || tryMapVectors(kernel, call, size)) return;
  mapTiles(kernel, call);
}

}  // namespace ndlane
