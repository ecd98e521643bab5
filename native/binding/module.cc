// The exports of the addon. lib/addon/binding.ts is their typed twin.
#include <napi.h>

#include <atomic>
#include <new>
#include <vector>

#include "binding/batch.h"
#include "binding/descriptor.h"
#include "binding/failure.h"
#include "binding/files.h"
#include "binding/host_v8.h"
#include "binding/routine_list.h"
#include "binding/watch_list.h"
#include "ops/copy.h"
#include "runtime/cgroups.h"
#include "runtime/cpu.h"
#include "runtime/linking.h"
#include "runtime/pages.h"
#include "runtime/scratch.h"
#include "runtime/thread_pool.h"
#include "targets/active.h"

namespace ndlane {
namespace {

void runCall(napi_env env, std::span<const napi_value> arguments, std::span<Bytes> room) {
  Call call;
  execute(readCall(env, arguments, call, room), call);
}

NDLANE_NOINLINE void runWithMany(napi_env env, napi_callback_info info, size_t count) {
  require(count <= kMaxBuffers + 1, "there are too many operands");
  std::vector<napi_value> arguments(count);
  std::vector<Bytes> room(count);
  napi_get_cb_info(env, info, &count, arguments.data(), nullptr, nullptr);
  runCall(env, arguments, room);
}

// Plain Node-API, as this is the path of every operation and each nanosecond shows. Node fills
// the argument slots that were not passed, so the common calls ask for few.
napi_value run(napi_env env, napi_callback_info info) {
  napi_value arguments[kMaxOperands + 1];
  // Zeroing these spans would take a twentieth of a small call.
  union Unset {
    Unset() {}
    Bytes spans[kMaxOperands + 1];
  } room;
  constexpr size_t kUsual = 4;
  size_t count = kUsual;
  napi_get_cb_info(env, info, &count, arguments, nullptr, nullptr);
  guarded(env, [&] {
    if (count > std::size(arguments)) return runWithMany(env, info, count);
    if (count > kUsual) napi_get_cb_info(env, info, &count, arguments, nullptr, nullptr);
    runCall(env, {arguments, count}, room.spans);
  });
  return nullptr;
}

Napi::Value planNumber(const Napi::CallbackInfo& info) {
  return Napi::Number::New(info.Env(), nextPlanNumber());
}

// For each elementwise kernel, the time of a float64 element. See MapKernel::cost.
Napi::Array mapCosts(Napi::Env env) {
  Napi::Array costs = Napi::Array::New(env);
  for (uint32_t number = 0; number < kernels().maps.names().size(); ++number)
    costs.Set(number, kernels().maps.costOf(number));
  return costs;
}

template <void (*kAdvise)(void*, size_t)>
void advise(const Napi::CallbackInfo& info) {
  guarded(info.Env(), [&] {
    const std::span<std::byte> bytes = bytesOf(info.Env(), info[0]);
    kAdvise(bytes.data(), bytes.size());
  });
}

std::byte* rangeOf(napi_env env, napi_value memory, int64_t start, int64_t count) {
  const std::span<std::byte> bytes = bytesOf(env, memory);
  require(start >= 0 && count >= 0 && count <= std::ssize(bytes) - start,
          "a range reaches outside its buffer, which may have been detached or shrunk");
  return bytes.data() + start;
}

void copyBytes(const Napi::CallbackInfo& info) {
  guarded(info.Env(), [&] {
    const auto whole = [&](int position) {
      int64_t value = -1;
      napi_get_value_int64(info.Env(), info[position], &value);
      return value;
    };
    const Index count = whole(4);
    copyArray({rangeOf(info.Env(), info[2], whole(3), count), DType::UInt8, 1, {count}, {1}},
              {rangeOf(info.Env(), info[0], whole(1), count), DType::UInt8, 1, {count}, {1}});
  });
}

void trim(const Napi::CallbackInfo&) { trimHeap(); }

Napi::Value threads(const Napi::CallbackInfo& info) {
  if (info[0].IsNumber()) setThreadCount(info[0].As<Napi::Number>().Int32Value());
  return Napi::Number::New(info.Env(), threadCount());
}

void limitScratch(const Napi::CallbackInfo& info) {
  setScratchLimit(
      std::clamp<int64_t>(info[0].As<Napi::Number>().Int64Value(), 0, int64_t{1} << 60));
}

Napi::Value marking(const Napi::CallbackInfo& info) {
  return Napi::Boolean::New(info.Env(), isMarking());
}

// A worker that is terminated runs no `finally`, and V8's flags belong to the whole process.
napi_value hideGcIfCutOff(napi_env env, napi_callback_info info) {
  napi_value body = nullptr, result = nullptr;
  size_t count = 1;
  napi_get_cb_info(env, info, &count, &body, nullptr, nullptr);
  if (napi_call_function(env, body, body, 0, nullptr, &result) != napi_ok)
    setV8Flags("--no-expose-gc");
  return result;
}

Napi::Value cores(const Napi::CallbackInfo& info) {
  return Napi::Number::New(info.Env(), availableCores(info[0].As<Napi::String>()));
}

Napi::Value memoryLimit(const Napi::CallbackInfo& info) {
  return Napi::Number::New(info.Env(), cgroupBytes(info[0].As<Napi::String>()));
}

template <class Range, class NameOf>
Napi::Array namesOf(Napi::Env env, const Range& range, NameOf nameOf) {
  Napi::Array names = Napi::Array::New(env);
  uint32_t position = 0;
  for (const auto& item : range) names.Set(position++, nameOf(item));
  return names;
}

Napi::Object initialize(Napi::Env env, Napi::Object exports) {
  pinBinary();
  const auto itself = [](const char* name) { return name; };
  const auto setPlain = [&](const char* name, napi_callback callback) {
    napi_value function = nullptr;
    napi_create_function(env, name, NAPI_AUTO_LENGTH, callback, nullptr, &function);
    exports.Set(name, function);
  };
  setPlain("run", run);
  setPlain("hideGcIfCutOff", hideGcIfCutOff);
  exports.Set("start", Napi::Function::New<startBatch>(env));
  exports.Set("maxOperands", kMaxOperands);
  exports.Set("maxBuffers", kMaxBuffers);
  exports.Set("planNumber", Napi::Function::New<planNumber>(env));
  exports.Set("mapCosts", mapCosts(env));
  exports.Set("copyBytes", Napi::Function::New<copyBytes>(env));
  exports.Set("adviseHugePages", Napi::Function::New<advise<adviseHugePages>>(env));
  exports.Set("discardPages", Napi::Function::New<advise<discardPages>>(env));
  exports.Set("trimHeap", Napi::Function::New<trim>(env));
  exports.Set("watchList", Napi::Function::New<makeWatchList>(env));
  exports.Set("isMarking", Napi::Function::New<marking>(env));
  exports.Set("threads", Napi::Function::New<threads>(env));
  exports.Set("limitScratch", Napi::Function::New<limitScratch>(env));
  exports.Set("availableCores", Napi::Function::New<cores>(env));
  exports.Set("memoryLimit", Napi::Function::New<memoryLimit>(env));
  exports.Set("unnamedFileFlag", unnamedFileFlag());
  exports.Set("nameFile", Napi::Function::New<nameFile>(env));
  exports.Set("removeAtEnd", Napi::Function::New<removeAtEnd>(env));
  static std::atomic<bool> loaded{false};
  exports.Set("firstLoad", !loaded.exchange(true));
  exports.Set("maxThreads", kMaxThreads);
  exports.Set("target", kernels().name);
  exports.Set("dtypes", namesOf(env, kDTypeNames, itself));
  exports.Set("routines",
              namesOf(env, kRoutines, [](const Routine& routine) { return routine.name; }));
  exports.Set("maps", namesOf(env, kernels().maps.names(), itself));
  exports.Set("reductions", namesOf(env, kernels().reductions.names(), itself));
  return exports;
}

}  // namespace
}  // namespace ndlane

using ndlane::initialize;
NODE_API_MODULE(ndlane, initialize)
