#include "slabflow/estimate/residual_terms.h"
#include "slabflow/estimate/weights.h"

namespace slabflow::estimate {
namespace {

/// eta_time = rho(I_h z) and eta_space = rho(z - I_h z), with the Dirichlet term.
class EnrichedWeights : public Weights {
 public:
  EnrichedWeights(const slab::Sweeper& sweeper, int dual_degree)
      : sweeper_(sweeper), enriched_{dual_degree, sweeper.equation().enriched_time_degree()} {}

  slab::Order dual_order() const override { return enriched_; }

  slab::Indicators weigh(const slab::DualStep& step, const slab::DualData& data) const override {
    const slab::Equation& equation = sweeper_.equation();
    const MeshPtr& mesh = step.of.step.mesh();
    const auto primal = sweeper_.discretisation(mesh, equation.order.space);
    const BlockField interpolant = interpolated_dual(*primal, step, data);
    const auto of_solve = equation.integrands(step.of.step, true);
    const BlockField coarse =
        residual({equation, step.of.step, *of_solve}, {equation.order.space, enriched_.time},
                 equation.accuracy_fine_in_time());
    const std::vector<BlockField>& kept = step.of.step.slab->residual;
    const BlockField fine =
        kept.empty() ? residual(step.of, enriched_, equation.fine_accuracy(enriched_.space))
                     : kept[step.of.step.index];

    slab::Indicators indicators{std::vector<double>(mesh->size())};
    add_interpolant_terms(coarse, fine, less_tested_part(interpolant, step, data), indicators);
    add_shared(step.discretisation.dofs, fine,
               difference(step.dual, equation.with_order(interpolant, enriched_)), 1, indicators);
    add_dirichlet_term(*primal, step, step.boundary_residual, 1, indicators);
    return indicators;
  }

 private:
  const slab::Sweeper& sweeper_;
  slab::Order enriched_;
};

}  // namespace

std::unique_ptr<Weights> make_enriched_weights(const slab::Sweeper& sweeper, int dual_degree) {
  return std::make_unique<EnrichedWeights>(sweeper, dual_degree);
}

}  // namespace slabflow::estimate
