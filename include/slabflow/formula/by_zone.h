#pragma once

#include <algorithm>
#include <iterator>
#include <map>
#include <memory>
#include <mutex>
#include <shared_mutex>
#include <utility>
#include <vector>

#include "slabflow/formula/program.h"

namespace slabflow::formula {

/// Keeps what is made of some formulas within each zone. Zones that differ only in regions which
/// the formulas do not ask for share it. Safe to use from many threads.
template <typename T>
class ByZone {
 public:
  explicit ByZone(Zone asked_for) : asked_for_(std::move(asked_for)) {}

  template <typename Make>
  const T& get(const Zone& zone, const Make& make) const {
    {
      const std::shared_lock lock(mutex_);
      if (const auto found = made_.find(zone); found != made_.end()) return *found->second;
    }
    Zone common;
    std::set_intersection(zone.begin(), zone.end(), asked_for_.begin(), asked_for_.end(),
                          std::inserter(common, common.end()));
    const std::unique_lock lock(mutex_);
    auto found = made_.find(common);
    if (found == made_.end())
      found = made_.emplace(common, std::make_shared<const T>(make())).first;
    return *made_.emplace(zone, found->second).first->second;
  }

 private:
  Zone asked_for_;
  mutable std::shared_mutex mutex_;
  mutable std::map<Zone, std::shared_ptr<const T>> made_;
};

/// As Program::evaluate, for points that each have a zone of their own.
void evaluate_in_zones(const Program& program, std::size_t n_outputs,
                       const std::array<const double*, 3>& points,
                       const std::vector<const Zone*>& zones, const std::vector<double>& times,
                       double* values);

}  // namespace slabflow::formula
