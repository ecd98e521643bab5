// The blocking loops of GEMM. They know the shape of the register tile, and no more of the CPU.
#pragma once

#include "linalg/gemm.h"
#include "runtime/cpu.h"
#include "runtime/scratch.h"
#include "runtime/thread_pool.h"
#include "targets/active.h"

namespace ndlane {

// For `c` with contiguous rows. Each task takes a rectangle of c and the whole depth, so threads
// share nothing and never wait for each other.
template <class T>
class BlockedProduct {
 public:
  BlockedProduct(MatrixView<T> c, MatrixView<const T> a, MatrixView<const T> b, Update update)
      : kernels_(kernels().products.of<T>()), c_(c), a_(a), b_(b), update_(update) {
    const bool smallA = a.rows * a.columns * Index{sizeof(T)} <= kSmallBytes;
    const bool smallB = b.rows * b.columns * Index{sizeof(T)} <= kSmallBytes;
    const bool streamsB =
        b.columnStride == 1 && !smallB && a.rows <= kFewRows && !isOneStream(b.rowStride);
    packsA_ = !isOneStream(a.columnStride) && !smallA && a.rows > 1;
    packsB_ = !(streamsB || (b.columnStride == 1 && smallB));
    const Index deepest = streamsB ? kStreamedDepth : kPackedDepth;
    depthStep_ = a.columns <= deepest ? a.columns
                                      : roundUp(ceilDiv(a.columns, ceilDiv(a.columns, deepest)), 8);
  }

  void run() const {
    const double work = productWork<T>(c_.rows, c_.columns, a_.columns);
    if (work < 2 * kTaskWork && c_.columns * depthStep_ * Index{sizeof(T)} <= kSmallBytes * 4) {
      return multiplyRectangle(0, c_.rows, 0, c_.columns);
    }
    const Index rowPanels = ceilDiv(c_.rows, kernels_.tileRows);
    const Index columnPanels = ceilDiv(c_.columns, kernels_.tileColumns);
    const auto [rowParts, columnParts] = partition(work, rowPanels, columnPanels);
    const auto multiplyPart = [&, rowParts = rowParts, columnParts = columnParts](Index part) {
      const Index i = part % rowParts, j = part / rowParts;
      const auto row = [&](Index n) {
        return std::min(c_.rows, rowPanels * n / rowParts * kernels_.tileRows);
      };
      const auto column = [&](Index n) {
        return std::min(c_.columns, columnPanels * n / columnParts * kernels_.tileColumns);
      };
      multiplyRectangle(row(i), row(i + 1), column(j), column(j + 1));
    };
    if (work >= 2 * kTaskWork) return parallelFor(rowParts * columnParts, multiplyPart);
    for (Index part = 0; part < rowParts * columnParts; ++part) multiplyPart(part);
  }

 private:
  // An operand of this size is in the first-level cache after one pass, however it lies.
  static constexpr Index kSmallBytes = 16 << 10;
  // With no more rows than this, b is used too few times to repay packing it.
  static constexpr Index kFewRows = 16;
  // The same on every CPU, since it fixes the order of each sum. A panel of a is then 16 KiB.
  static constexpr Index kPackedDepth = std::max<Index>(2048 / sizeof(T), 192);
  // As many rows of b as the prefetchers can follow at once.
  static constexpr Index kStreamedDepth = 16;
  // Rows of a that are packed at a time; a multiple of every tile's height.
  static constexpr Index kPackedRows = 96;
  // A task packs its own b, which takes about as long as multiplying it by 16 rows. Tasks are cut
  // below this many rows only to give each thread one.
  static constexpr Index kRowsToRepayPacking = 512;

  // Whether steps of this length along the depth leave out no cache line.
  static bool isOneStream(Index stride) { return std::abs(stride) * sizeof(T) <= 64; }

  std::pair<Index, Index> partition(double work, Index rowPanels, Index columnPanels) const {
    // A block of b takes half of the second-level cache.
    const auto panelBytes =
        std::max(depthStep_, Index{64}) * kernels_.tileColumns * Index{sizeof(T)};
    const Index panelsPerBlock =
        std::max<Index>(static_cast<Index>(cpuFeatures().level2Bytes) / 2 / panelBytes, 1);
    Index rowParts = 1, columnParts = ceilDiv(columnPanels, panelsPerBlock);
    const auto affordable = static_cast<Index>(std::min(work / kTaskWork, 1e6));
    const Index threads = std::min<Index>(usableThreads(), affordable);
    if (threads < 2) return {rowParts, columnParts};

    const Index plenty = std::min(threads * 4, affordable);
    for (;;) {
      const Index parts = rowParts * columnParts;
      const Index rows = c_.rows / rowParts, columns = c_.columns / columnParts;
      const bool even = parts % threads == 0 || parts >= threads * 8;
      // Few rows leave only the columns to cut, and b streams best in wide strips.
      const bool cheapToCut = packsB_ ? rows >= 2 * kRowsToRepayPacking : c_.rows > kFewRows;
      if (even && (parts >= plenty || !cheapToCut)) break;
      const bool canCutRows = rowParts < rowPanels, canCutColumns = columnParts < columnPanels;
      if (canCutRows && (!canCutColumns || (cheapToCut && rows > kFewRows) || rows >= columns))
        ++rowParts;
      else if (canCutColumns)
        ++columnParts;
      else
        break;
    }
    return {rowParts, columnParts};
  }

  void multiplyRectangle(Index rowBegin, Index rowEnd, Index columnBegin, Index columnEnd) const {
    const Index width = kernels_.tileColumns, columns = columnEnd - columnBegin;
    const bool isOneRow = rowEnd - rowBegin == 1;
    // Tiles read the rows of b in whole vectors, so for them a ragged last panel is packed.
    const bool readsAll = isOneRow || (columns & (kernels_.lanes - 1)) == 0;
    const Index inPlace = packsB_ ? 0 : readsAll ? columns : (columns - 1) / width * width;
    const Index packed = columns - inPlace;
    const Index packedWidth = std::min(width, (packed + kernels_.lanes - 1) & -kernels_.lanes);
    const Index rowStep = packsA_ ? kPackedRows : rowEnd - rowBegin;

    // The slack takes the spill of pack().
    constexpr Index kSlack = 16, kStackElements = 2048 / sizeof(T);
    alignas(64) T stackPanels[kStackElements];
    Scratch<T> heapPanels, aPanels;
    const Index bElements =
        (packed <= width ? packedWidth : roundUp(packed, width)) * depthStep_ + kSlack;
    T* bPanels = bElements <= kStackElements ? stackPanels : heapPanels.reserve(bElements);
    if (packsA_) aPanels.reserve(kPackedRows * depthStep_ + kSlack);

    for (Index k = 0; k < a_.columns; k += depthStep_) {
      if (k > 0) checkAbort();
      const Index depth = std::min(depthStep_, a_.columns - k);
      if (packed > 0)
        kernels_.pack(b_.block(k, columnBegin + inPlace, depth, packed), packedWidth, bPanels);
      for (Index row = rowBegin; row < rowEnd; row += rowStep) {
        const Index rows = std::min(rowStep, rowEnd - row), height = kernels_.tileRows;
        BlockProduct<T> block{rows,
                              inPlace,
                              depth,
                              &a_(row, k),
                              height * a_.rowStride,
                              a_.rowStride,
                              a_.columnStride,
                              &b_(k, columnBegin),
                              width,
                              b_.rowStride,
                              &c_(row, columnBegin),
                              c_.rowStride,
                              k > 0 && update_ == Update::Assign ? Update::Add : update_};
        if (packsA_) {
          kernels_.pack(a_.block(row, k, rows, depth).transposed(), height, aPanels.data());
          block.a = aPanels.data();
          block.aPanelStride = height * depth;
          block.aRowStride = 1;
          block.aDepthStride = height;
        }
        if (inPlace > 0) (isOneRow ? kernels_.multiplyRow : kernels_.multiply)(block);
        if (packed == 0) continue;
        block.columns = packed;
        block.b = bPanels;
        block.bPanelStride = packedWidth * depth;
        block.bDepthStride = packedWidth;
        block.c += inPlace;
        kernels_.multiply(block);
      }
    }
  }

  const ProductKernels<T>& kernels_;
  MatrixView<T> c_;
  MatrixView<const T> a_, b_;
  Update update_;
  bool packsA_, packsB_;
  Index depthStep_;
};

}  // namespace ndlane
