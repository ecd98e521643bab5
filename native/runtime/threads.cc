#include "runtime/threads.h"

#include <cstddef>
#include <memory>
#include <new>

#ifdef _WIN32
#include <process.h>
#include <windows.h>
#else
#include <dlfcn.h>
#include <pthread.h>
#endif

namespace ndlane {
namespace {

// musl's default of 128 KiB, and macOS's of 512 KiB, leave the kernels' buffers too little room.
constexpr size_t kStackBytes = size_t{4} << 20;

struct Start {
  void (*run)(void*);
  void* context;

  static void finish(void* start) {
    const Start own = *std::unique_ptr<Start>(static_cast<Start*>(start));
    own.run(own.context);
  }
};

// Node unloads an addon when its last worker exits, under the feet of its threads. On Linux the
// linker's -z nodelete prevents that.
void pinModule() {
  [[maybe_unused]] static const char kInside = 0;
#if defined(_WIN32)
  HMODULE module = nullptr;
  GetModuleHandleExA(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
                     &kInside, &module);
#elif !defined(__linux__)
  Dl_info module;
  if (dladdr(&kInside, &module)) dlopen(module.dli_fname, RTLD_LAZY | RTLD_NODELETE);
#endif
}

bool launch(Start* start) {
#ifdef _WIN32
  return _beginthread(Start::finish, kStackBytes, start) != static_cast<uintptr_t>(-1);
#else
  pthread_attr_t attributes;
  if (pthread_attr_init(&attributes) != 0) return false;
  pthread_attr_setstacksize(&attributes, kStackBytes);
  pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
  pthread_t thread{};
  const auto enter = [](void* given) -> void* { return Start::finish(given), nullptr; };
  const bool started = pthread_create(&thread, &attributes, enter, start) == 0;
  pthread_attr_destroy(&attributes);
  return started;
#endif
}

}  // namespace

bool startThread(void (*run)(void*), void* context) noexcept {
  pinModule();
  auto* start = new (std::nothrow) Start{run, context};
  if (start && launch(start)) return true;
  delete start;
  return false;
}

}  // namespace ndlane
