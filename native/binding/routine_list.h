// Every routine that JavaScript can call. Its number is its place here, found by name at load.
#pragma once

#include "linalg/routines.h"
#include "ops/routines.h"

namespace ndlane {

inline constexpr Routine kRoutines[] = {
    {"map", runMap, true},
    {"copy", runCopy, true},
    {"ramp", runRamp},
    {"reduce", runReduce},
    {"matmul", runMatmul},
    {"convolve", runConvolve},
    {"scan", runScan},
    {"indices", runIndices},
    {"gather", runGather},
    {"scatter", runScatter},
    {"countTrue", runCountTrue},
    {"compress", runCompress},
    {"expand", runExpand},
    {"nonzero", runNonzero},
    {"overlap", runOverlap},
    {"sort", runSort, true},
    {"topk", runTopk},
    {"search", runSearch},
    {"interp", runInterp},
    {"fft", runFft},
    {"realFft", runRealFft},
    {"uniform", runUniform},
    {"normal", runNormal},
    {"integers", runIntegers},
    {"sample", runSample},
    {"poisson", runPoisson},
    {"binomial", runBinomial},
    {"solve", runSolve},
    {"solveTriangular", runSolveTriangular},
    {"lu", runLu},
    {"determinant", runDeterminant},
    {"cholesky", runCholesky},
    {"qr", runQr},
    {"eigh", runEigh},
    {"eig", runEig},
    {"svd", runSvd},
    {"leastSquares", runLeastSquares},
    {"expm", runExpm},
    {"distances", runDistances},
    {"nearest", runNearest},
    {"linear", runLinear},
    {"softmax", runSoftmax},
    {"normalise", runNormalise},
    {"turnPairs", runTurnPairs},
    {"quantise", runQuantise},
    {"dequantise", runDequantise},
    {"sparseCompress", runSparseCompress},
    {"sparseRows", runSparseRows},
    {"sparseCombine", runSparseCombine},
    {"sparseTimesDense", runSparseTimesDense},
    {"textSample", runTextSample},
    {"textRows", runTextRows},
    {"textParse", runTextParse},
    {"textFormat", runTextFormat},
    // With one output, nothing is loaded from a tile after it has been stored.
    {"fused", runFused},
    {"fusedInPlace", runFused, true},
};

}  // namespace ndlane
