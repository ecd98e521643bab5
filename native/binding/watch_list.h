// Tells JavaScript which of its objects have died.
//
// A weak Node-API reference is cleared by young collections too. WeakRef and FinalizationRegistry
// wait for a full one.
#pragma once

#include <napi.h>

namespace ndlane {

// watchList(length) gives three functions over a ring of that many places:
//
//   watch(place, object)        watches the object there, and no longer what was there before
//   get(place)                  gives the object there, or undefined once it has died
//   sweep(first, count, found)  looks at `count` places from `first` on. It empties those whose
//                               object has died, lists them in the Int32Array, and returns how many
Napi::Value makeWatchList(const Napi::CallbackInfo& info);

}  // namespace ndlane
