#pragma once

#include <vector>

#include "slabflow/transport/supg.h"

namespace slabflow::transport {

/// The integrands on a boundary face at one time: form(u, phi) = datum * datum_test(phi).
struct FaceTerms {
  Form form;
  Test datum_test;
};

/// The transport's weak boundary conditions on one step.
class Faces {
 public:
  /// Without stabilisation there is no term against backflow, and inlets have the dual's penalty.
  /// `velocity` must outlive this.
  Faces(const Transport& transport, const slab::Step& step, const flow::StepVelocity& velocity,
        Stabilisation stabilisation);

  /// For a region of faces: one entry for each of the times, or one for all.
  std::vector<FaceTerms> terms(const Region& region, const Times& times,
                               const Search& search) const;
  /// This rank's cells that have the term against backflow, ascending.
  const std::vector<int>& backflow_cells() const { return backflow_cells_; }

 private:
  const Transport& transport_;
  const flow::StepVelocity& velocity_;
  int degree_;
  std::vector<int> backflow_cells_;
};

bool has_weak_inlet(const Transport& transport);
/// max(0, -v.n)
Values inward_speed(const VectorValues& velocity, const Region& region);
/// Nitsche's penalty for the degree p: p (p + 1) n.D n / h, and more where D n leans against the
/// cells. A larger one would take in too much where the cells do not resolve the inlet's layer.
Values inlet_penalty(const Region& region, const DiffusionTensor& diffusion, double p);

}  // namespace slabflow::transport
