#pragma once

#include "slabflow/slab/equation.h"

/// The parts of one step's equations as cell-wise covectors, without any matrix.
namespace slabflow::slab {

/// One step of an equation.
struct StepEquation {
  const Equation& equation;
  const Step& step;
  const Integrands& integrands;
};

/// covector += the source and the boundary data.
void add_data(const StepEquation& of, const Accuracy& accuracy, BlockField& covector);

/// The initial value in the basis at the accuracy's Gauss points.
BlockField initial_samples(const Equation& equation, const MeshPtr& mesh, const Accuracy& accuracy);

/// What a step starts from, projected onto that basis. Collective.
BlockField start_value(const Equation& equation, const Step& step, const Accuracy& accuracy);

/// The same at the nodes of the step's own solution. Collective.
BlockField value_before(const Equation& equation, const Step& step);

/// covector += the value that the step starts from, tested at its start: the initial value, or the
/// end of the step before, integrated over the common refinement. Collective.
void add_start_value(const StepEquation& of, const Accuracy& accuracy, BlockField& covector);

/// covector += factor * A'(function, .), or A'(., function) for the dual, where A holds the time
/// derivative, the jump's own side and the forms, and A' is its derivative at the step's solution.
void add_form(const StepEquation& of, const Accuracy& accuracy, Direction direction, double factor,
              const BlockField& function, BlockField& covector);

/// covector -= A(the step's solution)(.)
void subtract_terms(const StepEquation& of, const Accuracy& accuracy, BlockField& covector);

/// The residual of the step's solution, tested in a space of the given order. Collective.
BlockField residual(const StepEquation& of, const Order& order, const Accuracy& accuracy);

/// Its terms on faces alone. Collective.
BlockField residual_on_faces(const StepEquation& of, const Order& order, const Accuracy& accuracy);

/// What a dual passes to the step before: the functional u -> (u, its test function at the start).
BlockField dual_jump(const StepEquation& of, const Accuracy& accuracy, const BlockField& dual);

/// covector += that functional at the end of the covector's step. Collective.
void add_dual_jump(const BlockField& jump, BlockField& covector);

}  // namespace slabflow::slab
