// slabflow with one more goal, the integral of u^2. It measures how far a tracer is from mixed.

#include <slabflow/slabflow.h>

#include <array>

int main(int argc, char** argv) {
  using Position = std::array<double, 3>;

  slabflow::CustomGoal square;
  square.name = "square";
  square.density = [](double u, const Position& /*x*/, double /*t*/) { return u * u; };
  square.derivative = [](double u, const Position& /*x*/, double /*t*/) { return 2 * u; };

  return slabflow::run_program(argc, argv, {square});
}
