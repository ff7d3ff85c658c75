// Times the manufactured source of input/cone.prm as a Program and as compiled C++.

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <limits>
#include <random>
#include <vector>

#include "slabflow/formula/program.h"

namespace {

using slabflow::formula::Formula;
using slabflow::formula::parse;
using slabflow::formula::Variable;

constexpr std::size_t n_points = 1000;
constexpr std::size_t n_times = 3;

/// du/dt - lap u + v.grad u + u.
Formula source_formula() {
  const Formula u = parse(
      "if(t < 1/2, atan(5*pi*(4*t - 1)), -atan(5*pi*(4*t - 3))) / 3"
      " / (1 + 50*((x - 1/2 - cos(2*pi*t)/4)^2 + (y - 1/2 - sin(2*pi*t)/4)^2))");
  const Formula u_x = u.derivative(Variable::x);
  const Formula u_y = u.derivative(Variable::y);
  return u.derivative(Variable::t) - u_x.derivative(Variable::x) - u_y.derivative(Variable::y) +
         parse("sin(t) * sin(pi*x)^2 * sin(2*pi*y) / 2") * u_x +
         parse("-sin(t) * sin(2*pi*x) * sin(pi*y)^2 / 2") * u_y + u;
}

/// The same, derived by hand. It is inlined, so the compiler may hoist what it can.
inline double source_compiled(double x, double y, double t) {
  const double side = t < 0.5 ? 1 : -1;
  const double phase = 5 * M_PI * (4 * t - 2 + side);
  const double height = side * std::atan(phase) / 3;
  const double height_t = side * 20 * M_PI / (3 * (1 + phase * phase));
  const double cosine = std::cos(2 * M_PI * t);
  const double sine = std::sin(2 * M_PI * t);
  const double dx = x - 0.5 - cosine / 4;
  const double dy = y - 0.5 - sine / 4;
  const double distance2 = dx * dx + dy * dy;
  const double shape = 1 / (1 + 50 * distance2);
  const double slope = -50 * height * shape * shape;  // du/d(distance2)
  const double sin_x = std::sin(M_PI * x);
  const double sin_y = std::sin(M_PI * y);
  const double v_x = std::sin(t) * sin_x * sin_x * std::sin(2 * M_PI * y) / 2;
  const double v_y = -std::sin(t) * std::sin(2 * M_PI * x) * sin_y * sin_y / 2;
  const double u_t = height_t * shape + slope * M_PI * (dx * sine - dy * cosine);
  const double laplacian = slope * (4 - 400 * shape * distance2);
  return u_t - laplacian + 2 * slope * (v_x * dx + v_y * dy) + height * shape;
}

/// The best of several rounds, since other processes can only add time.
template <typename Batch>
double nanoseconds_per_value(const Batch& batch) {
  constexpr int rounds = 20;
  constexpr int batches = 20;
  double best = std::numeric_limits<double>::infinity();
  for (int round = 0; round < rounds; ++round) {
    const auto start = std::chrono::steady_clock::now();
    for (int i = 0; i < batches; ++i) {
      batch();
      asm volatile("" ::: "memory");  // keeps the compiler from merging the batches
    }
    const std::chrono::duration<double, std::nano> time = std::chrono::steady_clock::now() - start;
    best = std::min(best, time.count());
  }
  return best / (batches * n_points * n_times);
}

}  // namespace

int main() {
  std::mt19937 engine(1);
  const auto random_values = [&engine](std::size_t n) {
    std::vector<double> values(n);
    for (double& value : values) value = std::uniform_real_distribution<>(0, 1)(engine);
    return values;
  };
  const auto x = random_values(n_points);
  const auto y = random_values(n_points);
  const auto t = random_values(n_times);
  std::vector<double> interpreted(n_times * n_points);
  std::vector<double> compiled(n_times * n_points);

  const slabflow::formula::Program program({source_formula()});
  const double formula_ns = nanoseconds_per_value([&] {
    program.evaluate({x.data(), y.data(), nullptr}, n_points, t.data(), n_times,
                     interpreted.data());
  });
  const double compiled_ns = nanoseconds_per_value([&] {
    for (std::size_t m = 0; m < n_times; ++m) {
      const double time = t[m];
      for (std::size_t i = 0; i < n_points; ++i) {
        compiled[m * n_points + i] = source_compiled(x[i], y[i], time);
      }
    }
  });

  for (std::size_t i = 0; i < compiled.size(); ++i) {
    if (std::abs(interpreted[i] - compiled[i]) <= 1e-10) continue;
    std::fprintf(stderr, "The formula gives %.17g, C++ %.17g.\n", interpreted[i], compiled[i]);
    return 1;
  }
  std::printf("{\"formula_ns\":%.4g,\"compiled_ns\":%.4g,\"ratio\":%.4g}\n", formula_ns,
              compiled_ns, formula_ns / compiled_ns);
}
