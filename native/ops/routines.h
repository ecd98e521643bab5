// The routines that JavaScript can call, each with its outputs ← inputs; parameters.
#pragma once

#include "ops/call.h"

namespace ndlane {

// out ← up to three arrays, which broadcast; kernel, dtype to compute in.
void runMap(const Call&);

// out ← arrays, which broadcast; maps and casts, packed as fused/formula.cc says.
void runFormula(const Call&);

// out ← an array, which broadcasts and is cast.
void runCopy(const Call&);

// A stretch of out along an axis ← arrays, which are cast; the axis, where the stretch starts.
void runConcatenate(const Call&);

// [outer, total, inner] ← [outer, length, inner], how often each slice comes.
void runRepeat(const Call&);

// Rows of bytes ← rows of truths, and the inverse; whether the first is the highest bit.
void runPackBits(const Call&);
void runUnpackBits(const Call&);

// A contiguous vector ← nothing, or two int64 numbers as start and step; otherwise start, step.
void runRamp(const Call&);

// For each kernel its values, its positions or both ← array, centres if the kernel takes them;
// dtype to compute in, a bit for each reduced axis, divisor, whether to take the root, kernels.
void runReduce(const Call&);

// Nothing ← one bool. It fails without a word if that is true, and a plan's label says why.
void runGuard(const Call&);

// out ← an array, both contiguous [outer, length, inner]; whether to multiply, or else add.
void runScan(const Call&);
// The same; a Join (fold/join.h).
void runAccumulate(const Call&);
// [outer, segments, inner] ← [outer, length, inner], where each segment starts; a Join, the axis to
// name in an error. A segment ends where the next one starts, but has at least one element.
void runReduceAt(const Call&);

// int64 indices ← indices of any dtype; length, Bounds, axis to name in an error.
void runIndices(const Call&);

// out ← whole, indices; first indexed axis, how many axes count as that one, Bounds, axis to name.
// `whole` is [before, indexed, after] and `out` is [before, any axes, after]. The indices, and the
// axes of `whole` that are not indexed, broadcast to `out`.
void runGather(const Call&);

// whole ← values, indices; as for gather, then whether to add. The values take the place of `out`.
void runScatter(const Call&);
// The same, with a Join in place of the last parameter: each element is joined with its values.
void runJoinAt(const Call&);

// A float64 count ← a contiguous mask.
void runCountTrue(const Call&);

// The rows at which the mask is true ← whole, a contiguous mask of its first axes. `whole` is
// contiguous or a vector.
void runCompress(const Call&);

// whole ← those rows or one element for them all, the mask; as for compress.
void runExpand(const Call&);

// As many flat positions as are true ← a contiguous mask.
void runNonzero(const Call&);

// Whether they share a byte ← two arrays.
void runOverlap(const Call&);

// The first values or positions of each lane along the last axis ← array, and to partition only,
// the ranks; whether to give positions, whether to descend.
void runSort(const Call&);

// The same positions, for a result much shorter than the lanes ← array; whether to descend.
void runTopk(const Call&);

// Places ← a sorted vector, values; whether to go after equal elements. A bool output gets whether
// each value is there.
void runSearch(const Call&);

// Heights ← where, knots, their heights, all float64. Beyond the ends, the heights stay level.
void runInterp(const Call&);

// An int32 code for each key, the first row of each code, how many codes as a float64 ← a vector of
// keys of 4 or 8 bytes. Keys with one code have the same bits; such keys may still get several
// codes.
void runGroupCodes(const Call&);

// [groups, inner] ← values as [rows, inner], int32 codes, gaps like the values or with no elements,
// and centres if the Fold takes them; Fold.
void runGroupFold(const Call&);

// out ← a complex array, along the last axis; whether inverse, scale.
void runFft(const Call&);

// Spectra ← contiguous real lines of even length, or the inverse; scale.
void runRealFft(const Call&);

// Each of these works on the contiguous rows of x.
// out ← x; whether to give the logarithm.
void runSoftmax(const Call&);
// out ← x, weight, bias; eps, whether to subtract the mean.
void runNormalise(const Call&);
// out ← x, cosines, sines, with a row of those for each index of x's last axis but one; whether
// interleaved.
void runTurnPairs(const Call&);
// The gradient of x ← that of softmax, its result; whether that is the logarithm.
void runSoftmaxBack(const Call&);
// The gradient of x, those of weight and bias as [parts, 2, length] to be added up ← that of
// normalise, x, weight; as for normalise.
void runNormaliseBack(const Call&);
// A loss for each row, its greatest logit and the inverse of its sum of powers ← x, a class for
// each row; the axis to name in an error.
void runCrossEntropy(const Call&);
// The gradient of x ← that of the losses, x, the classes, the second output above; as above.
void runCrossEntropyBack(const Call&);
// Bytes ← float32, and the inverse; BlockFormat.
void runQuantise(const Call&);
void runDequantise(const Call&);

// These slide a window over contiguous [image, channel, row, column]. Their first parameters are
// the strides, the dilations and the padding before, each for rows and columns. The shape of the
// output says where the windows end. out ← x, weight, [bias]; then the groups.
void runConvolution(const Call&);
// The gradient of x ← that of out, weight; as above.
void runConvolutionBack(const Call&);
// The gradient of the weight ← that of out, x; as above.
void runConvolutionWeights(const Call&);
// out ← x; then the rows and columns of the window.
void runMaxPool(const Call&);
// The values at the places of x's maxima, or their sums at those places ← values, x; as above, then
// whether to add to the places.
void runAtMaxima(const Call&);

// These update their outputs, which are contiguous and alike, in place.
// Parameter, [velocity] ← gradient; the members of SgdStep (kernels/nn/layer_signatures.h).
void runSgd(const Call&);
// Parameter, mean, mean square, [greatest mean square] ← gradient; the members of AdamStep.
void runAdam(const Call&);

// A sparse matrix is three vectors: int32 indptr, int32 indices, and values.
// A matrix with room for every entry ← int32 rows, int32 columns, values; the number of columns.
void runSparseCompress(const Call&);
// The int32 row of each entry ← indptr.
void runSparseRows(const Call&);
// indptr alone, or the matrix whose indptr that is ← two matrices; Combination, the number of
// columns, the most entries.
void runSparseCombine(const Call&);
// out ← a matrix, a contiguous dense matrix.
void runSparseTimesDense(const Call&);

// These read a block of delimited text. Their first parameters are a Dialect (text/cells.h).
// For each cell its start, end and traits; for each row the cells, bytes and lines up to its end;
// how many rows, and whether the room for cells ran out ← text, Marks (text/marks.h); whether it is
// the last block.
void runTextSample(const Call&);
// The offset of each row; how many rows, bytes and lines that took ← a Table (text/table.h);
// whether it is the last block.
void runTextRows(const Call&);
// Numbers, their mask or nothing, the spans of the texts, the first Fault with its row, column and
// span ← a Table, the offsets of the rows. The span of a text starts at its quote, if it has one.
void runTextParse(const Call&);
// Text, where each row of it ends ← a matrix, its mask; delimiter, decimal point.
void runTextFormat(const Call&);

// Each of these has contiguous results and the state of the generator as its outputs.
void runUniform(const Call&);
void runNormal(const Call&);
// ← least values, spans, both as uint64.
void runIntegers(const Call&);
// ← nothing; the population, from which distinct positions are drawn. A larger result gets one
// permutation after another.
void runSample(const Call&);
// ← means.
void runPoisson(const Call&);
// ← trials, chances.
void runBinomial(const Call&);
// ← the parameters of a distribution; its place in the list of random/variates.cc.
void runVariate(const Call&);
// Rows of counts ← the total of each, the weights of its columns; whether to draw with replacement.
void runAllot(const Call&);

}  // namespace ndlane
