// Exceptions on their way to JavaScript.
#pragma once

#include <node_api.h>

#include <exception>
#include <new>
#include <string>

#include "base/error.h"
#include "runtime/abort.h"

namespace ndlane {

// The code names the class of the error.
struct Failure {
  const char* code;
  std::string message;

  // For the exception that is being handled.
  static Failure current() {
    try {
      throw;
    } catch (const Error& error) {
      return {error.className(), error.what()};
    } catch (const Aborted&) {
      return {"AbortError", "the call was aborted"};
    } catch (const std::bad_alloc&) {
      return {"MemoryError", "there is not enough memory for its working space"};
    } catch (const std::exception& error) {
      return {"ValueError", error.what()};
    }
  }
};

// Runs `body`, and throws any exception in JavaScript.
template <class Body>
void guarded(napi_env env, const Body& body) noexcept {
  try {
    body();
  } catch (...) {
    const Failure failure = Failure::current();
    napi_throw_error(env, failure.code, failure.message.c_str());
  }
}

}  // namespace ndlane
