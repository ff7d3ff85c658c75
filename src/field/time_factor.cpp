#include "slabflow/field/time_factor.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "slabflow/formula/enclosure.h"
#include "slabflow/formula/hidden_structure.h"

namespace slabflow {
namespace {

using formula::Interval;

/// More than any rule in time has points. The solve and the estimate share a profile, so the pieces
/// are integrated with as many, which leaves no error worth estimating.
constexpr int terms = 16;
constexpr int cubic_terms = 4;
/// Bisection stops once more pieces than this are rough.
constexpr std::size_t budget = 1 << 16;
constexpr std::size_t few_pieces = 3;
/// At this depth, bisection gives up where it could never decide.
constexpr int probing_depth = 6;
constexpr double cached_profiles = 1 << 15;

using Row = std::array<double, terms>;

struct Piece {
  Interval span;
  /// Of the values.
  Interval range;
  bool is_rough = false;
};

double width(const Interval& range) { return range.upper - range.lower; }

/// The rows of tables, which bisection would take long to find. With them come a few even cuts,
/// since the ripple is measured piece by piece.
std::vector<double> cuts_of(const formula::Tape& tape, const Times& times) {
  std::vector<double> cuts =
      table_times(tape, {times.at(0), times.at(1)}, formula::Breaks::jumps_and_kinks);
  if (cuts.empty()) return cuts;
  const auto rows = static_cast<std::ptrdiff_t>(cuts.size());
  for (int i = 1; i < terms; ++i) cuts.push_back(times.at(static_cast<double>(i) / terms));
  std::inplace_merge(cuts.begin(), cuts.begin() + rows, cuts.end());
  cuts.erase(std::unique(cuts.begin(), cuts.end()), cuts.end());
  return cuts;
}

/// Covers the time cell, in order. A cut belongs to the piece that follows it.
std::vector<Piece> pieces_of(const formula::Program& program, const Times& times,
                             const std::vector<double>& cuts) {
  const double rounding = 2 * std::numeric_limits<double>::epsilon() * times.end;
  const auto inside = [first = times.at(0), last = times.at(1)](double time) {
    return std::clamp(time, first, last);
  };
  std::vector<Piece> pieces;
  std::vector<Interval> frontier{{times.start, times.end}};
  for (const double cut : cuts) {
    frontier.back().upper = cut;
    frontier.push_back({cut, times.end});
  }
  for (int depth = 0; !frontier.empty(); ++depth) {
    const bool is_spent = depth > 0 && frontier.size() > 2 * budget;
    for (const Interval& span : std::exchange(frontier, {})) {
      const double last = std::binary_search(cuts.begin(), cuts.end(), span.upper)
                              ? std::nextafter(span.upper, span.lower)
                              : span.upper;
      const formula::Box box{{{}, {}, {}, {inside(span.lower), inside(last)}}};
      const formula::Bounds bounds = program.bounds(box);
      if (bounds.rough == 0 || is_spent || width(span) <= rounding) {
        pieces.push_back({span, bounds.range, bounds.rough != 0});
      } else if (depth == probing_depth && formula::is_undecidable(program, box)) {
        pieces.push_back({span, {-formula::infinity, formula::infinity}, true});
      } else {
        const double middle = span.lower + width(span) / 2;
        frontier.insert(frontier.end(), {{span.lower, middle}, {middle, span.upper}});
      }
    }
  }
  std::sort(pieces.begin(), pieces.end(),
            [](const Piece& a, const Piece& b) { return a.span.lower < b.span.lower; });
  return pieces;
}

/// Neighbours with the same constant value become one.
std::vector<Piece> joined(const std::vector<Piece>& pieces) {
  std::vector<Piece> result;
  for (const Piece& piece : pieces) {
    const bool continues = !result.empty() && width(piece.range) == 0 &&
                           result.back().range.lower == piece.range.lower &&
                           result.back().range.upper == piece.range.upper;
    if (continues)
      result.back().span.upper = piece.span.upper;
    else
      result.push_back(piece);
  }
  return result;
}

/// The Legendre polynomials at a place in [0, 1].
Row legendre(double place) {
  const double x = 2 * place - 1;
  Row values{1, x};
#pragma GCC unroll 16
  for (int k = 2; k < terms; ++k)
    values[k] = (2. - 1. / k) * x * values[k - 1] - (1. - 1. / k) * values[k - 2];
  return values;
}

/// The integral of the cubic part from zero to a place in (0, 1].
double cubic_primitive(const std::vector<double>& coefficients, double place) {
  const Row values = legendre(place);
  double sum = coefficients[0] * place;
  for (int k = 1; k < cubic_terms; ++k)
    sum += coefficients[k] * (values[k + 1] - values[k - 1]) / (4 * k + 2);
  return sum;
}

/// Adds a piece to the coefficients and to what is missed, and returns its part of the mean.
double add_piece(const formula::Program& program, const Times& times, const Piece& piece,
                 TimeProfile& profile) {
  const Rule1D& rule = gauss(terms);
  const double from = (piece.span.lower - times.start) / times.length();
  const double length = width(piece.span) / times.length();
  Row instants{};
  for (int q = 0; q < terms; ++q) instants[q] = times.at(from + length * rule.points[q]);
  Row values{};
  const double origin = 0;
  program.evaluate({&origin, &origin, &origin}, 1, instants.data(), terms, values.data());

  double mean = 0;
  for (int q = 0; q < terms; ++q) {
    const double part = length * rule.weights[q] * values[q];
    if (part == 0) continue;
    const Row basis = legendre(from + length * rule.points[q]);
    for (int k = 0; k < terms; ++k) profile.coefficients[k] += (2 * k + 1) * part * basis[k];
    profile.size += std::abs(part);
    mean += part;
  }
  if (piece.is_rough) {
    const auto [lowest, highest] = std::minmax_element(values.begin(), values.end());
    profile.missed +=
        length * (std::isfinite(width(piece.range)) ? width(piece.range) : *highest - *lowest);
  }
  return mean;
}

TimeProfile profile_of(const formula::Program& program, const Times& times,
                       const std::vector<double>& cuts) {
  const std::vector<Piece> all = pieces_of(program, times, cuts);
  const std::vector<Piece> pieces = joined(all);
  TimeProfile profile;
  profile.coefficients.resize(terms);
  profile.is_intricate = all.size() > few_pieces;
  std::vector<double> means(pieces.size());
  for (std::size_t i = 0; i < pieces.size(); ++i)
    means[i] = add_piece(program, times, pieces[i], profile);
  profile.is_finite = std::isfinite(profile.size);
  if (!profile.is_intricate) return profile;

  double cubic = 0;
  double primitive = 0;
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    const double end = (pieces[i].span.upper - times.start) / times.length();
    const double before = std::exchange(cubic, cubic_primitive(profile.coefficients, end));
    const double remainder = means[i] - (cubic - before);
    primitive += remainder;
    profile.ripple += std::abs(remainder);
    profile.swing = std::max(profile.swing, std::abs(primitive));
  }
  return profile;
}

}  // namespace

std::vector<double> TimeProfile::at(const Rule1D& rule) const {
  std::vector<double> values;
  for (const double place : rule.points) {
    const Row basis = legendre(place);
    double& value = values.emplace_back();
    for (int k = 0; k < std::min(size_of(rule), terms); ++k) value += coefficients[k] * basis[k];
  }
  return values;
}

TimeFactor::TimeFactor(const formula::Formula& formula)
    : tape_({formula}), program_({formula}), profiles_(cached_profiles) {}

std::shared_ptr<const TimeProfile> TimeFactor::on(const Times& times) const {
  return profiles_.get({times.start, times.end}, 1, [&] {
    return std::make_shared<const TimeProfile>(profile_of(program_, times, cuts_of(tape_, times)));
  });
}

}  // namespace slabflow
