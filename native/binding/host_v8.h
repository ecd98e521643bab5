// What the recycler needs of V8, and Node-API does not offer.
//
// These are public functions of V8, looked up by name as the process runs. So the binary needs none
// of them, and one whose parameters have changed is not found.
#pragma once

#include "runtime/linking.h"

namespace ndlane {

template <class Function>
Function* ofHost(const char* itanium, const char* microsoft) {
  return reinterpret_cast<Function*>(functionOfHost(itanium, microsoft));
}

// Whether V8 is in the midst of a full collection; false also where that cannot be told. Call it on
// a thread that runs JavaScript.
inline bool isMarking() {
  static const auto currentIsolate =
      ofHost<void*()>("_ZN2v87Isolate10GetCurrentEv", "?GetCurrent@Isolate@v8@@SAPEAV12@XZ");
  static const auto heapOf = ofHost<void*(void*)>("_ZNK2v87Isolate10GetCppHeapEv",
                                                  "?GetCppHeap@Isolate@v8@@QEBAPEAVCppHeap@2@XZ");
  static const auto handleOf = ofHost<void*(void*)>(
      "_ZN2v87CppHeap13GetHeapHandleEv", "?GetHeapHandle@CppHeap@v8@@QEAAAEAVHeapHandle@cppgc@@XZ");
  static const auto marks =
      ofHost<bool(void*)>("_ZN5cppgc6subtle9HeapState9IsMarkingERKNS_10HeapHandleE",
                          "?IsMarking@HeapState@subtle@cppgc@@SA_NAEBVHeapHandle@3@@Z");
  if (!currentIsolate || !heapOf || !handleOf || !marks) return false;
  void* heap = heapOf(currentIsolate());
  return heap != nullptr && marks(handleOf(heap));
}

inline void setV8Flags(const char* flags) {
  static const auto set = ofHost<void(const char*)>("_ZN2v82V818SetFlagsFromStringEPKc",
                                                    "?SetFlagsFromString@V8@v8@@SAXPEBD@Z");
  if (set) set(flags);
}

}  // namespace ndlane
