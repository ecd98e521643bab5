// The one exception type of the core. The binding turns it into the JavaScript class of that kind.
#pragma once

#include <stdexcept>
#include <string>

#include "base/compiler.h"

namespace ndlane {

enum class ErrorKind { Shape, DType, Index, Value, LinAlg, Memory };

class Error : public std::runtime_error {
 public:
  Error(ErrorKind kind, const std::string& message) : std::runtime_error(message), kind_(kind) {}

  ErrorKind kind() const { return kind_; }

  const char* className() const {
    constexpr const char* kNames[] = {"ShapeError", "DTypeError",  "IndexError",
                                      "ValueError", "LinAlgError", "MemoryError"};
    return kNames[static_cast<int>(kind_)];
  }

 private:
  ErrorKind kind_;
};

[[noreturn]] NDLANE_NOINLINE inline void fail(ErrorKind kind, const char* message) {
  throw Error(kind, message);
}

// For conditions that the TypeScript layer has already checked, with a better message. They are
// checked again because memory safety must not depend on any JavaScript.
inline void require(bool condition, const char* message) {
  if (!condition) [[unlikely]] {
    fail(ErrorKind::Value, message);
  }
}

}  // namespace ndlane
