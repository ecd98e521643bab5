// Prints the float32 FMA peak and the read bandwidth, on the given number of threads, as JSON.
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <thread>
#include <vector>

namespace {

#if defined(__AVX512F__)
constexpr int kVectorBytes = 64;
#elif defined(__AVX__)
constexpr int kVectorBytes = 32;
#else
constexpr int kVectorBytes = 16;
#endif
using Vector = float __attribute__((vector_size(kVectorBytes)));

volatile float opaque = 0.5f;

// The best of several runs of `work(thread)` on all threads at once.
template <class Work>
double leastSeconds(int threads, const Work& work) {
  double least = 1e9;
  for (int round = 0; round < 5; ++round) {
    const auto start = std::chrono::steady_clock::now();
    std::vector<std::thread> running;
    for (int thread = 0; thread < threads; ++thread) running.emplace_back(work, thread);
    for (std::thread& thread : running) thread.join();
    least = std::min(
        least, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  return least;
}

double flops(int threads) {
  constexpr int kChains = 12, kTurns = 20'000'000;
  const double seconds = leastSeconds(threads, [](int) {
    const Vector factor = Vector{} + opaque;
    Vector sums[kChains];
    for (Vector& sum : sums) sum = Vector{} + opaque;
    for (int turn = 0; turn < kTurns; ++turn) {
      for (Vector& sum : sums) sum = sum * factor + factor;
    }
    for (const Vector& sum : sums) opaque = sum[0] / 2;
  });
  return 2.0 * kChains * kTurns * (kVectorBytes / 4) * threads / seconds;
}

double bandwidth(int threads, size_t bytes) {
  constexpr int kStreams = 4;
  const size_t length = bytes / kVectorBytes / threads / kStreams,
               passes = (size_t{2} << 30) / bytes;
  const std::vector<Vector> data(length * threads * kStreams, Vector{} + opaque);
  const double seconds = leastSeconds(threads, [&](int thread) {
    const Vector* own = data.data() + thread * kStreams * length;
    Vector sums[kStreams] = {};
    for (size_t pass = 0; pass < passes; ++pass) {
      for (size_t i = 0; i < length; ++i) {
        for (int k = 0; k < kStreams; ++k) sums[k] += own[k * length + i];
      }
    }
    for (const Vector& sum : sums) opaque = sum[0] > 0 ? 0.5f : 1;
  });
  return static_cast<double>(bytes * passes) / seconds;
}

}  // namespace

int main(int count, char** arguments) {
  const int threads = count > 1 ? std::atoi(arguments[1]) : 1;
  // 16 MB is the size of the rows that reduce, and may fit the last-level cache.
  std::printf("{\"flops\": %g, \"cacheBandwidth\": %g, \"memoryBandwidth\": %g}\n", flops(threads),
              bandwidth(threads, 16'000'000), bandwidth(threads, 512'000'000));
}
