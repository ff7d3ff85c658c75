#pragma once

#include <map>
#include <mutex>
#include <optional>
#include <vector>

#include "slabflow/estimate/weights.h"
#include "slabflow/transport/variation.h"

namespace slabflow::estimate {

/// The equations with slightly other data. One that stays as it is is left out.
struct VariedEquations {
  const flow::Flow* flow = nullptr;
  std::optional<transport::Variation> transport;
};

/// How a dual's goal changes, to first order, through the solution of varied equations: by the
/// change of the residual weighted with the dual, and of the prescribed values with its flux.
class Responses {
 public:
  explicit Responses(std::vector<VariedEquations> variations)
      : variations_(std::move(variations)) {}

  /// A DualWatcher.
  void add_step(const slab::Sweeper& sweeper, const slab::DualStep& step,
                const slab::DualData& data, const BlockField* carried);
  /// For each variation.
  std::vector<double> sums() const;

 private:
  /// Both give the changes of the weighted residual, for each variation.
  std::vector<double> of_flow(const slab::StepEquation& of, const BlockField& dual) const;
  std::vector<double> of_transport(const slab::StepEquation& of, const BlockField& dual,
                                   const BlockField& dual_on_faces) const;

  std::vector<VariedEquations> variations_;
  std::mutex mutex_;
  /// By equation and step, so that they are summed in a fixed order.
  std::map<std::pair<bool, std::size_t>, std::vector<double>> of_steps_;
};

}  // namespace slabflow::estimate
