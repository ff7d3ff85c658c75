#include <algorithm>
#include <cmath>

#include "slabflow/gauge/hidden_peaks.h"
#include "slabflow/gauge/pointwise_series.h"
#include "slabflow/gauge/smearing.h"
#include "slabflow/gauge/summit_search.h"
#include "slabflow/support/ranks.h"

namespace slabflow::gauge {
namespace {

using slab::Step;

/// The corrected solution may be off by this part of the largest error in a cell.
constexpr double doubt_of_error = 0.5;
/// A peak that is smeared out may be higher by this multiple of the error's range in its cell.
constexpr double doubt_of_smeared = 25;
/// The dual starts from so many cells that may hold the extreme, beside the one that seems to.
constexpr std::size_t most_rivals = 8;

/// By how much the corrected solution may be off in a cell, and the part that the cell itself
/// causes.
struct CellDoubt {
  double whole = 0, local = 0;

  void add_local(double doubt) {
    whole += doubt;
    local += doubt;
  }
};

/// Beside a wall with prescribed values, what is smeared out is a layer or a jump, and no peak.
std::vector<CellDoubt> doubts_of_cells(const slab::Equation& equation, const Mesh& mesh,
                                       const std::vector<Summit>& solution,
                                       const std::vector<Summit>& error) {
  std::vector<char> is_at_wall(mesh.size());
  for (const Batch& faces : mesh.boundary_batches)
    for (const int cell : faces.cells)
      if (equation.boundaries[faces.patch].is_fixed()) is_at_wall[cell] = 1;
  std::vector<CellDoubt> doubts(error.size());
  for (std::size_t i = 0; i < doubts.size(); ++i) {
    doubts[i] = {doubt_of_error * error[i].height, doubt_of_error * error[i].range};
    if (is_at_wall[error[i].cell] == 0)
      doubts[i].add_local(doubt_of_smeared * error[i].range *
                          smearing(solution[i].range, error[i].range));
  }
  return doubts;
}

/// Only the largest doubt counts in the bound, but the marking adds them up. Collective.
void share_largest(std::vector<double>& doubts) {
  double largest = 0;
  for (const double doubt : doubts) largest = std::max(largest, doubt);
  largest = ranks::max(largest);
  const double sum = total(doubts);
  for (double& doubt : doubts)
    if (sum > 0) doubt *= 2 * largest / sum;
}

/// The highest summit of all ranks. Only its own rank has its cell.
struct Top {
  Summit summit;
  Point place{};
};

/// Collective.
Top highest_of_ranks(const Mesh& mesh, const Summit& own) {
  Top top{own};
  if (!std::isinf(own.height)) {
    Spots spot(mesh, own.cell, {own.reference});
    for (int d = 0; d < mesh.dim; ++d) top.place[d] = Spots::at(spot.position()[d], 0);
  }
  const std::vector<Top> all = ranks::joined(ranks::all_gather(std::vector{top}));
  const auto best = std::max_element(all.begin(), all.end(), [](const Top& a, const Top& b) {
    return a.summit.height < b.summit.height;
  });
  top = *best;
  if (best - all.begin() != ranks::self() || std::isinf(top.summit.height)) top.summit.cell = -1;
  return top;
}

/// A maximum is a point goal at its place, which moves only to second order. Its error is that of
/// the corrected solution's maximum, so another peak may overtake.
class ExtremeSeries : public PointwiseSeries {
 public:
  ExtremeSeries(const goal::Setting& setting, Density density)
      : PointwiseSeries(setting, std::move(density)),
        sign_(setting.goal.type == problem::Goal::Type::maximum ? 1 : -1),
        search_(setting.goal, setting.problem.dim, points_) {}

  void prepare() override {
    PointwiseSeries::prepare();
    sources_.assign(own_errors_.size(), {});
  }

  std::vector<Sample> read(const Step& step, const Rule1D& times) override {
    const State state = reader_.solution(step, times, points_);
    std::vector<Sample> samples(times.points.size());
    for (int m = 0; m < size_of(times); ++m)
      samples[m] = sample_of(find(*step.mesh(), state.instant(m), heights(state, nullptr, m)).top);
    return samples;
  }

  std::vector<SampleError> estimate(const ErrorStep& step, const Rule1D& times,
                                    double /*level*/) override {
    const Step& cell = step.of.step;
    const Mesh& mesh = *cell.mesh();
    const StateWithErrors state = reader_.with_errors(step, times, fine_points_);
    const State coarse = reader_.solution(cell, times, points_);
    const State error = reader_.error(cell, times, fine_points_, step.error_of_fields);
    State hidden{coarse.times};
    const BlockField hidden_fields = hidden_peaks(step.of.equation, cell);
    std::copy(hidden_fields.begin(), hidden_fields.end(),
              hidden.fields.begin() + reader_.first_slot());
    std::vector<SampleError> errors(times.points.size());
    for (int m = 0; m < size_of(times); ++m) {
      const double time = coarse.instant(m);
      const auto as_computed = heights(coarse, nullptr, m);
      const auto as_corrected = heights(state.solution, &error, m);
      const Finding computed = find(mesh, time, as_computed);
      const Finding corrected = find(mesh, time, as_corrected);
      const std::vector<Summit> changes =
          search_.scan(mesh, time, distance(as_corrected, as_computed));
      std::vector<CellDoubt> doubts =
          doubts_of_cells(step.of.equation, mesh, corrected.scanned, changes);
      if (!hidden_fields.empty()) {
        const std::vector<Summit> peaks =
            search_.scan(mesh, time, distance(heights(coarse, &hidden, m), as_computed));
        for (std::size_t i = 0; i < doubts.size(); ++i) doubts[i].add_local(peaks[i].height);
      }
      errors[m] = {sample_of(computed.top), deviation_at(mesh, state, m, computed, corrected)};
      add_rivals(cell, computed, corrected, doubts, errors[m].deviation);
    }
    return errors;
  }

 private:
  struct Finding {
    std::vector<Summit> scanned;
    Top top;
  };

  /// A point from which the dual starts, with its share.
  struct Source {
    Summit at;
    double share;
  };

  struct Sources {
    Summit computed;
    std::vector<Source> of_error;
  };

  SummitSearch::Landscape heights(const State& solution, const State* error, int m) const {
    return [this, &solution, error, m](Sites& sites) {
      Arguments at = solution.at(sites, m);
      if (error != nullptr) at = shifted(std::move(at), 1, error->at(sites, m));
      return sign_ * reader_.density(sites, solution.instant(m), at);
    };
  }

  static SummitSearch::Landscape distance(SummitSearch::Landscape a, SummitSearch::Landscape b) {
    return [a = std::move(a), b = std::move(b)](Sites& sites) {
      return absolute(a(sites) - b(sites));
    };
  }

  Finding find(const Mesh& mesh, double time, const SummitSearch::Landscape& landscape) const {
    Finding finding{search_.scan(mesh, time, landscape), {}};
    finding.top = highest_of_ranks(mesh, search_.climb(mesh, time, landscape, finding.scanned));
    return finding;
  }

  Sample sample_of(const Top& top) const {
    return {std::isinf(top.summit.height) ? NAN : sign_ * top.summit.height, 1, top.place};
  }

  Deviation deviation_at(const Mesh& mesh, const StateWithErrors& state, int m,
                         const Finding& computed, const Finding& corrected) const {
    Deviation deviation;
    if (const Summit& at = corrected.top.summit; at.cell >= 0) {
      Spots spot(mesh, at.cell, {at.reference});
      const Change change = reader_.change(spot, state, m);
      for (int share = 0; share < n_shares; ++share)
        deviation.shares[share] = Spots::at(change.shares[share], 0);
    }
    ranks::sum(deviation.shares.data(), n_shares);
    const double whole = sample_of(corrected.top).value - sample_of(computed.top).value;
    if (!std::isnan(whole)) deviation.shares[state.own_space] += whole - deviation.sum();
    return deviation;
  }

  /// Any cell that may reach beyond the corrected extreme, or does as computed, is in doubt.
  void add_rivals(const Step& step, const Finding& computed, const Finding& corrected,
                  const std::vector<CellDoubt>& doubts, Deviation& deviation) {
    const Summit& top = corrected.top.summit;
    slab::Indicators& own =
        own_errors_[step.number].emplace_back(slab::no_indicators(*step.mesh()));
    std::vector<Source> rivals;
    for (std::size_t i = 0; i < doubts.size(); ++i) {
      const Summit& cell = corrected.scanned[i];
      if (std::isinf(cell.height)) continue;
      const double height = cell.cell == top.cell ? top.height : cell.height;
      const double beyond = height + doubts[i].whole - top.height;
      const double spurious = computed.scanned[i].height - top.height;
      if (std::max(beyond, spurious) <= 0) continue;
      deviation.doubt = std::max(deviation.doubt, beyond);
      own.doubts.cells[cell.cell] = std::min(std::max(beyond, spurious), doubts[i].local);
      rivals.push_back(
          {spurious > beyond ? computed.scanned[i] : cell, std::max(beyond, spurious)});
    }
    deviation.doubt = ranks::max(deviation.doubt);
    deviation.reach = deviation.doubt;
    share_largest(own.doubts.cells);

    std::stable_sort(rivals.begin(), rivals.end(),
                     [](const Source& a, const Source& b) { return a.share > b.share; });
    rivals.resize(std::min(rivals.size(), most_rivals), {{}, 0});
    double sum = 0;
    for (const Source& rival : rivals) sum += rival.share;
    sum = ranks::sum(sum);
    for (Source& rival : rivals) rival.share /= 2 * sum;
    if (top.cell >= 0) rivals.push_back({top, sum > 0 ? 0.5 : 1});
    sources_[step.number].push_back({computed.top.summit, std::move(rivals)});
  }

  void add_derivative(const Step& step, const Accent& accent,
                      const Covectors& covectors) const override {
    const State solution = reader_.solution(step, *accent.times, fine_points_);
    const State error = reader_.kept_error(step, *accent.times, fine_points_);
    for (int m = 0; m < size_of(*accent.times); ++m) {
      const Sources& sources = sources_[step.number][m];
      const std::vector<Source> at_place{{sources.computed, 1}};
      for (const auto& [at, share] : accent.purpose == Purpose::error ? sources.of_error : at_place)
        if (at.cell >= 0)
          add_derivative_at(at.cell, at.reference, share * accent.factors[step.number][m], solution,
                            error, m, covectors);
    }
  }

  double sign_;
  SummitSearch search_;
  /// By step and time.
  std::vector<std::vector<Sources>> sources_;
};

}  // namespace

std::unique_ptr<PointwiseSeries> make_extreme_series(const goal::Setting& setting,
                                                     Density density) {
  return std::make_unique<ExtremeSeries>(setting, std::move(density));
}

}  // namespace slabflow::gauge
