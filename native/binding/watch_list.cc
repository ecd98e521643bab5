#include "binding/watch_list.h"

#include <cstring>
#include <memory>
#include <utility>
#include <vector>

#include "binding/descriptor.h"
#include "binding/failure.h"

namespace ndlane {
namespace {

constexpr uint32_t kMostPlaces = 1 << 20;

class WatchList {
 public:
  WatchList(napi_env env, uint32_t length) : env_(env), places_(length) {}
  WatchList(const WatchList&) = delete;
  WatchList& operator=(const WatchList&) = delete;
  ~WatchList() {
    for (napi_ref& place : places_) empty(place);
    for (napi_ref& reference : spent_) empty(reference);
  }

  void watch(uint32_t place, napi_value object) {
    require(place < places_.size(), "there is no such place");
    empty(places_[place]);
    // Freeing one just before making one finds malloc at its fastest, which a run of either does
    // not.
    if (!spent_.empty()) {
      empty(spent_.back());
      spent_.pop_back();
    }
    require(napi_create_reference(env_, object, 0, &places_[place]) == napi_ok,
            "expected an object");
  }

  // Null if the place is empty, or its object has died.
  napi_value get(uint32_t place) const {
    require(place < places_.size(), "there is no such place");
    napi_value object = nullptr;
    if (places_[place]) napi_get_reference_value(env_, places_[place], &object);
    return object;
  }

  uint32_t sweep(uint32_t first, uint32_t count, std::span<std::byte> found) {
    require(first < places_.size() && count <= places_.size() &&
                count <= found.size() / sizeof(uint32_t),
            "there are not so many places");
    uint32_t dead = 0;
    for (uint32_t place = first; count-- > 0; place = place + 1 < places_.size() ? place + 1 : 0) {
      if (!hasDied(places_[place])) continue;
      spent_.push_back(places_[place]);
      places_[place] = nullptr;
      std::memcpy(found.data() + sizeof place * dead++, &place, sizeof place);
    }
    return dead;
  }

 private:
  bool hasDied(napi_ref reference) const {
    napi_value object = nullptr;
    return reference && napi_get_reference_value(env_, reference, &object) == napi_ok && !object;
  }

  void empty(napi_ref& place) {
    if (place) napi_delete_reference(env_, std::exchange(place, nullptr));
  }

  napi_env env_;
  std::vector<napi_ref> places_, spent_;
};

uint32_t readCount(const Napi::Value& value) {
  uint32_t count = 0;
  require(napi_get_value_uint32(value.Env(), value, &count) == napi_ok, "expected a number");
  return count;
}

}  // namespace

Napi::Value makeWatchList(const Napi::CallbackInfo& info) {
  Napi::Object functions = Napi::Object::New(info.Env());
  guarded(info.Env(), [&] {
    const uint32_t length = readCount(info[0]);
    require(length <= kMostPlaces, "there are too many places");
    const auto list = std::make_shared<WatchList>(info.Env(), length);
    const auto watch = [list](const Napi::CallbackInfo& call) {
      guarded(call.Env(), [&] { list->watch(readCount(call[0]), call[1]); });
    };
    const auto get = [list](const Napi::CallbackInfo& call) {
      napi_value object = nullptr;
      guarded(call.Env(), [&] { object = list->get(readCount(call[0])); });
      return Napi::Value(call.Env(), object);
    };
    const auto sweep = [list](const Napi::CallbackInfo& call) {
      uint32_t dead = 0;
      guarded(call.Env(), [&] {
        dead = list->sweep(readCount(call[0]), readCount(call[1]), bytesOf(call.Env(), call[2]));
      });
      return Napi::Number::New(call.Env(), dead);
    };
    functions.Set("watch", Napi::Function::New(info.Env(), watch));
    functions.Set("get", Napi::Function::New(info.Env(), get));
    functions.Set("sweep", Napi::Function::New(info.Env(), sweep));
  });
  return functions;
}

}  // namespace ndlane
