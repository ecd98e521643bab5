// Whether V8 is in the midst of a full collection, which Node-API does not tell.
//
// These are public functions of V8, looked up by name as the process runs. So the binary needs none
// of them, and one whose parameters have changed is not found.
#pragma once

#ifndef _WIN32
#include <dlfcn.h>
#endif

namespace ndlane {

template <class Function>
Function* ofHost([[maybe_unused]] const char* symbol) {
#ifdef _WIN32
  return nullptr;
#else
  return reinterpret_cast<Function*>(dlsym(RTLD_DEFAULT, symbol));
#endif
}

// False also where that cannot be told. Call it on a thread that runs JavaScript.
inline bool isMarking() {
  static const auto currentIsolate = ofHost<void*()>("_ZN2v87Isolate10GetCurrentEv");
  static const auto heapOf = ofHost<void*(void*)>("_ZNK2v87Isolate10GetCppHeapEv");
  static const auto handleOf = ofHost<void*(void*)>("_ZN2v87CppHeap13GetHeapHandleEv");
  static const auto marks =
      ofHost<bool(void*)>("_ZN5cppgc6subtle9HeapState9IsMarkingERKNS_10HeapHandleE");
  if (!currentIsolate || !heapOf || !handleOf || !marks) return false;
  void* heap = heapOf(currentIsolate());
  return heap != nullptr && marks(handleOf(heap));
}

}  // namespace ndlane
