#include "slabflow/adapt/slab_economy.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "slabflow/adapt/evidence.h"
#include "slabflow/support/assertion.h"
#include "slabflow/support/ranks.h"

namespace slabflow::adapt {
namespace {

/// Indicators count by bins of this many an octave. Near-ties then get the same treatment, so that
/// rounding does not break a symmetry, and ranks need only add up their counts.
constexpr double bins_an_octave = 6;
constexpr int bin_of_zero = -6000;
constexpr int no_family = bin_of_zero - 1;

constexpr int most_pieces = 8;
constexpr int most_levels = 2;
constexpr int most_levels_at_corner = 5;
constexpr double dominant_share = 0.6;
/// What remains of the error at a corner after each level.
constexpr double corner_decay = 0.4;
/// Keeping neighbours within one level refines some more cells than were chosen.
constexpr double closure = 1.2;
/// A step back must be clearly worth it, or the next loop would undo it.
constexpr double caution = 2;

int bin_of(double indicator) {
  if (indicator == 0) return bin_of_zero;
  return std::max(bin_of_zero,
                  static_cast<int>(std::lround(bins_an_octave * std::log2(std::abs(indicator)))));
}

double indicator_of(int bin) { return bin == bin_of_zero ? 0 : std::exp2(bin / bins_an_octave); }

void request_towards_corner(CellKey cell, int levels, std::vector<CellKey>& requested_cells) {
  SLABFLOW_ASSERT(cell.level > 0);
  const int corner = cell.child_number(cell.level);
  for (int l = 0; l < levels && cell.level < CellKey::deepest_level(cell.dim); ++l)
    cell = cell.child(corner);
  requested_cells.push_back(cell);
}

}  // namespace

SlabEconomy::SlabEconomy(const slab::Slab& slab, const slab::Order& order, bool may_coarsen)
    : slab_(slab), order_(order), children_(1 << slab.mesh->dim), time_error_(error_in_time(slab)) {
  classify(may_coarsen);
  std::map<std::array<int, 2>, int> counts;
  for (std::size_t cell = 0; cell < cell_bins_.size(); ++cell) {
    ++counts[{kinds_[cell], cell_bins_[cell]}];
    if (family_bins_[cell] != no_family) ++counts[{family, family_bins_[cell]}];
  }
  std::vector<std::array<int, 3>> own;
  for (const auto& [key, count] : std::exchange(counts, {})) own.push_back({key[0], key[1], count});
  for (const auto& [kind, bin, count] : ranks::joined(ranks::all_gather(own)))
    counts[{kind, bin}] += count;
  for (const auto& [key, count] : counts)
    bins_.push_back({static_cast<Kind>(key[0]), indicator_of(key[1]), static_cast<double>(count)});
}

void SlabEconomy::classify(bool may_coarsen) {
  const Mesh& mesh = *slab_.mesh;
  const std::vector<double> indicators = errors_of_cells(slab_);
  SLABFLOW_ASSERT(indicators.size() == mesh.cells.size());
  kinds_.assign(mesh.size(), smooth);
  family_bins_.assign(mesh.size(), no_family);
  for (const double indicator : indicators) cell_bins_.push_back(bin_of(indicator));
  for (int first = 0; first < mesh.size(); ++first) {
    if (!mesh.starts_family(first)) continue;
    double sum = 0;
    for (int child = 0; child < children_; ++child) sum += indicators[first + child];
    // A coarse cell alone may hold too few unknowns for a stable pressure or a sound estimate.
    if (may_coarsen && mesh.cells[first].level > 1) family_bins_[first] = bin_of(sum);
    for (int child = 0; child < children_; ++child) {
      const CellKey& cell = mesh.cells[first + child];
      const bool is_at_corner = cell.level == 1 || cell.child_number(cell.level - 1) == child;
      if (is_at_corner && indicators[first + child] > dominant_share * sum)
        kinds_[first + child] = singular;
    }
  }
  for (int cell = 0; cell < mesh.size(); ++cell)
    if (mesh.cells[cell].level == CellKey::deepest_level(mesh.dim)) kinds_[cell] = deepest;
}

SlabEconomy::Change SlabEconomy::change(Kind kind, double indicator, double price_of_cell) const {
  if (kind == family) {
    const Change coarser{-1, indicator * (std::exp2(2 * order_.space) - 1), 1. - children_};
    return caution * coarser.error + price_of_cell * coarser.cells < 0 ? coarser : Change();
  }
  if (kind == deepest) return {};
  // Between the order p + 1 of the solution and the order 2 p of a smooth goal, expect the lower.
  const double decay = kind == singular ? corner_decay : std::exp2(-(order_.space + 1));
  Change best;
  double remaining = indicator;
  double added = closure * (children_ - 1);
  while (best.levels < (kind == singular ? most_levels_at_corner : most_levels) &&
         remaining * (1 - decay) > price_of_cell * added) {
    best = {best.levels + 1, best.error - remaining * (1 - decay), best.cells + added};
    remaining *= decay;
    if (kind == smooth) added *= children_;
  }
  return best;
}

SlabEconomy::Outcome SlabEconomy::as_it_is() const {
  Outcome outcome{1, time_error_, slab_.unknowns};
  for (const Bin& bin : bins_)
    if (bin.kind != family) outcome.error += bin.count * bin.indicator;
  return outcome;
}

SlabEconomy::Outcome SlabEconomy::best(double price) const {
  const double unknowns_of_cell = slab_.unknowns / slab_.mesh->global_cells;
  const double space_error = as_it_is().error - time_error_;
  // Likewise between the orders r + 1 and 2 r + 1.
  const double time_order = 1.5 * order_.time + 1;
  Outcome best;
  for (int pieces = 1; pieces <= most_pieces; ++pieces) {
    Outcome outcome{pieces, space_error + time_error_ * std::pow(pieces, -time_order),
                    slab_.unknowns};
    for (const Bin& bin : bins_) {
      const Change step = change(bin.kind, bin.indicator, price * pieces * unknowns_of_cell);
      outcome.error += bin.count * step.error;
      outcome.unknowns += bin.count * step.cells * unknowns_of_cell;
      if (step.cells < 0) outcome.freed -= pieces * bin.count * step.cells * unknowns_of_cell;
    }
    outcome.unknowns *= pieces;
    if (pieces > 1 &&
        outcome.error + price * outcome.unknowns >= best.error + price * best.unknowns)
      break;
    best = outcome;
  }
  return best;
}

std::optional<std::vector<CellKey>> SlabEconomy::requested_cells(double price,
                                                                 double pieces) const {
  const Mesh& mesh = *slab_.mesh;
  const double price_of_cell = price * pieces * slab_.unknowns / mesh.global_cells;
  if (std::all_of(bins_.begin(), bins_.end(), [&](const Bin& bin) {
        return change(bin.kind, bin.indicator, price_of_cell).levels == 0;
      }))
    return {};
  std::vector<CellKey> requested_cells;
  for (int cell = 0; cell < mesh.size(); ++cell) {
    const CellKey& key = mesh.cells[cell];
    if (family_bins_[cell] != no_family &&
        change(family, indicator_of(family_bins_[cell]), price_of_cell).levels < 0) {
      requested_cells.push_back(key.parent());
      cell += children_ - 1;
      continue;
    }
    const int levels = change(kinds_[cell], indicator_of(cell_bins_[cell]), price_of_cell).levels;
    if (kinds_[cell] == singular)
      request_towards_corner(key, levels, requested_cells);
    else
      request_refined(key, levels, requested_cells);
  }
  return requested_cells;
}

double SlabEconomy::gain_of_joining(const SlabEconomy& next, double price) const {
  const double length = next.slab_.end - slab_.start;
  double error = 0;
  for (const slab::Slab* part : {&slab_, &next.slab_})
    error = std::max(error, error_in_time(*part) *
                                std::pow(length / (part->end - part->start), 2 * order_.time + 2));
  // The joint mesh must serve both, so not all of the smaller one is saved.
  const double saved = 0.7 * std::min(slab_.unknowns, next.slab_.unknowns);
  return caution * error < price * saved ? saved : 0;
}

}  // namespace slabflow::adapt
