#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "slabflow/flow/flow.h"
#include "slabflow/form/symbols.h"
#include "slabflow/support/bounded_cache.h"

namespace slabflow::flow {

/// S dp/dt + div v = q with v = -k (grad p - f), for the pressure alone. Here k is the permeability
/// over the viscosity, and p and f lack the known pressure and its gradient.
///
/// The velocity is held at the Gauss points of the solve, with the same samples of k. It then has
/// the divergence that the equations give it, even where k jumps inside a cell.
class Darcy : public Flow {
 public:
  explicit Darcy(const problem::Problem& problem);

  std::unique_ptr<const Integrands> integrands(const slab::Step& step,
                                               bool stabilised) const override;

  SharedFields fields(const slab::Slab& slab, int index) const override;
  SharedFields change_of_fields(const slab::Step& step, const BlockField& change) const override;
  const Rule1D& velocity_nodes(int degree) const override;
  void add_through_fields(const slab::Step& step, const CovectorTask& add,
                          BlockField& covector) const override;
  Remainder remainder(const slab::Step& step) const override;
  Field released_from_storage(const slab::Step& step) const override;

  /// Whether k or k f varies within a region, or in time.
  bool has_remainder() const { return has_remainder_; }
  /// The w for which a covector on the fields is the integral of w . v over the step.
  BlockField weight_of_velocity(const slab::Step& step, const BlockField& of_fields) const;
  /// k grad p, and k f.
  Tensor1<Trial> pressure_flux(Symbols& at) const;
  VectorValues driven_flux(Symbols& at) const { return at.vector_coefficient(drive); }
  bool flux_varies_in_time() const { return mobility_varies_in_time() || drive.varies_in_time(); }
  bool mobility_varies_in_time() const;

  /// k and 1 / k: one for all axes, or one for each.
  std::vector<Datum> mobilities, resistances;
  /// f, and k f.
  Datum force, drive;
  Datum storage;
  /// For each patch.
  std::vector<Datum> robin_coefficients;
  std::vector<problem::FlowBoundary::Type> boundary_types;

 private:
  enum class Drive { with, without };

  const Datum& mobility(int axis) const { return mobilities[mobilities.size() > 1 ? axis : 0]; }
  /// The times of a step at which a velocity with that many nodes in time reads k and f.
  const Rule1D& sample_times(int n_time_nodes, const slab::Accuracy& accuracy) const;
  /// At the accuracy's Gauss points, and projected onto the pressure's degree in time.
  BlockField velocity_of(const Field& pressure, double start, double end,
                         const slab::Accuracy& accuracy, Drive driven) const;

  bool has_remainder_ = false;
  /// By the slab's stamp and the time cell.
  mutable BoundedCache<std::pair<std::uint64_t, int>, const BlockField> fields_;
};

}  // namespace slabflow::flow
