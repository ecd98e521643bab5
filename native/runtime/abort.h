// Stopping a call from another thread.
#pragma once

#include <atomic>

namespace ndlane {

using AbortFlag = std::atomic<bool>;

// Thrown by checkAbort(). Whatever the call has written by then is meaningless.
struct Aborted {};

// The flag of the call that this thread works for, if it can be aborted.
inline thread_local const AbortFlag* currentAbortFlag = nullptr;

// The thread pool does this before each task, and so must any loop that runs for long without one.
inline void checkAbort() {
  if (currentAbortFlag && currentAbortFlag->load(std::memory_order_relaxed)) throw Aborted{};
}

}  // namespace ndlane
