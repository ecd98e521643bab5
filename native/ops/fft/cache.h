// The process-wide cache of Fourier plans, which is bounded in both number and bytes.
#pragma once

#include <memory>

#include "base/dtype.h"

namespace ndlane {

// `kind` is any address that stands for the type of the plan.
std::shared_ptr<const void> findPlan(const void* kind, Index length);
void storePlan(const void* kind, Index length, std::shared_ptr<const void> plan, size_t bytes);

// A plan stays alive while it is held, also after the cache has dropped it.
template <class Plan>
std::shared_ptr<const Plan> planFor(Index length) {
  static char kind;
  if (auto found = findPlan(&kind, length)) return std::static_pointer_cast<const Plan>(found);
  auto plan = std::make_shared<const Plan>(length);
  storePlan(&kind, length, plan, plan->bytes());
  return plan;
}

}  // namespace ndlane
