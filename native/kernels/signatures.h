// The forms of the kernels: loops over raw pointers that know nothing of shapes or threads.
#pragma once

#include <optional>

#include "base/dtype.h"
#include "base/matrix_view.h"
#include "base/strided.h"

namespace ndlane {

inline constexpr int kMaxArity = 3;
// The most bytes that one step of a map kernel reads from an input.
inline constexpr int kMaxStepBytes = 128;

// An input of an elementwise kernel: a run of elements (step 1), or one element repeated (step 0).
struct MapInput {
  const std::byte* data;
  Index step;
};

// Takes the output and then the inputs, in the dtypes of the kernel and at least a step wide.
using TileMap = void (*)(const Tile* tiles, Index rows, Index columns);

struct MapKernel {
  // `count` is a multiple of `width`, and a repeated input holds `width` copies of its element.
  // applyKernel() lifts both conditions.
  void (*body)(const MapInput* inputs, std::byte* output, Index count) = nullptr;
  int width = 0;
  int arity = 0;
  DType inputTypes[kMaxArity] = {};
  DType outputType = {};
  // The time of one element, in multiples of what merely moving its bytes takes.
  int cost = 1;
  // Light kernels also have these. The first is for rows whose elements lie side by side, or in an
  // input are one repeated. The second is for any strides.
  TileMap denseTile = nullptr, stridedTile = nullptr;

  explicit operator bool() const { return body != nullptr; }
};

using CastKernel = void (*)(const std::byte* from, std::byte* to, Index count);

// A copy between two strided tiles of one item size. Strides count elements.
struct TileCopy {
  const std::byte* from;
  Index fromRowStride, fromColumnStride;
  std::byte* to;
  Index toRowStride, toColumnStride;
  Index rows, columns;
};
using CopyKernel = void (*)(const TileCopy&);

// Turns `count` booleans into bits, the first one lowest, and returns how many are true. The last
// word is filled up with zeros.
using MaskPacker = Index (*)(const Bool* mask, Index count, uint64_t* words);

// Unfinished results of a reduction, one for each output. Both arrays have room for a whole number
// of vectors.
struct Partials {
  std::byte* values;
  Index* positions;  // of the value, for the reductions that locate one
};

// The most rows that downColumns takes; their numbers must fit a lane of any type.
inline constexpr Index kMaxFoldedRows = 64;

struct ReduceTile {
  const std::byte* data;  // with contiguous rows
  Index rows, columns, rowStride;
  const std::byte*
      centers;          // one for each output, if the reduction is centred; padded like Partials
  Index firstPosition;  // of the tile along the reduced axis
};

// For a product of floats, which elements it takes: all, or those that are not NaN.
enum class Factors { None, All, Numbers };

struct ReduceKernel {
  void (*alongRows)(const ReduceTile&, Partials perRow) = nullptr;
  void (*downColumns)(const ReduceTile&, Partials perColumn) = nullptr;
  // `later` covers elements that come after those of `earlier`, which receives the result.
  void (*merge)(Partials earlier, Partials later, Index count) = nullptr;
  // Writes the result for no elements. Null if there is none.
  void (*identity)(std::byte* value) = nullptr;
  bool locates = false;
  bool centred = false;
  // A result of bool that no further element can change.
  std::optional<Bool> decisive = std::nullopt;
  // Such a product gives zero or no finite number wherever a partial one has left the normal range.
  Factors factors = Factors::None;

  explicit operator bool() const { return merge != nullptr; }
};

// What a product does to the matrix that receives it.
enum class Update { Assign, Add, Subtract };

// c (rows × columns) updated by a (rows × depth) times b (depth × columns).
// `a` comes in panels of tileRows rows and `b` in panels of tileColumns columns; with suitable
// strides, a plain matrix is such a sequence of panels. Rows of b are read in whole vectors.
template <class T>
struct BlockProduct {
  Index rows, columns, depth;
  const T* a;
  Index aPanelStride, aRowStride, aDepthStride;
  const T* b;
  Index bPanelStride, bDepthStride;
  T* c;
  Index cRowStride;
  Update update;
};

template <class T>
struct ProductKernels {
  Index lanes, tileRows, tileColumns;
  void (*multiply)(const BlockProduct<T>&);
  // The same for one row of a, and a b that is not packed and may end in part of a vector.
  void (*multiplyRow)(const BlockProduct<T>&);
  // c = a·b, where each row of b and c is contiguous and at most one vector. Nothing is packed.
  void (*multiplyNarrow)(const MatrixView<T>& c, const MatrixView<const T>& a,
                         const MatrixView<const T>& b);
  // Copies `source` into panels of `width` columns, each with contiguous rows. The last is padded
  // with zeros. Up to a vector's worth of elements after it are overwritten.
  void (*pack)(MatrixView<const T> source, Index width, T* panels);
  // y (strided) updated by a times x, where x and the rows of a are contiguous.
  void (*dotRows)(MatrixView<const T> a, const T* x, T* y, Index yStride, Update);
};

// The types that have product kernels. Narrower integers use int32, and unsigned ones the same
// bits.
using ProductTypes = Inexacts::With<int32_t, int64_t>;

}  // namespace ndlane
