#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "slabflow/gauge/taps.h"
#include "slabflow/support/interrupt.h"
#include "slabflow/support/threads.h"

namespace slabflow::gauge {
namespace {

using slab::Step;
using Type = problem::Goal::Type;
using Samples = std::vector<std::vector<Sample>>;

/// What one step, and the end of the one before, add to one value.
struct Piece {
  std::size_t reading = 0;
  std::size_t step = 0;
  /// In [0, 1], unless it is an integral.
  double time = 0;
  Taps primal{}, enriched{};
  /// What the enriched taps change in the value of the computed solution.
  double error_of_rule = 0;
  /// Its part from the step before. A flux's dual takes most of that back there.
  double error_before = 0;
};

void add(double factor, const Sample& sample, Sample& sum) {
  sum.value += factor * sample.value;
  sum.weight += factor * sample.weight;
}

Sample tapped(const Taps& taps, std::size_t step, const Samples& samples) {
  Sample sum{0, 0};
  taps.for_each(
      step, [&](std::size_t n, std::size_t j, double weight) { add(weight, samples[n][j], sum); });
  return sum;
}

class SeriesGauge : public Gauge {
 public:
  SeriesGauge(const goal::Setting& setting, std::unique_ptr<Series> series)
      : setting_(setting),
        goal_(setting.goal),
        series_(std::move(series)),
        instants_(goal_.at_final_time ? std::vector{setting.problem.end_time} : goal_.curve_times),
        is_integral_(instants_.empty() && !goal_.is_extreme()),
        is_mean_(goal_.type == Type::mean || goal_.type == Type::point),
        nodes_(rule_of(0)),
        enriched_nodes_(rule_of(1)) {}

  void evaluate() override {
    steps_ = steps_of(setting_.slabs());
    series_->prepare();
    read_samples();
    choose_pieces();
    const std::vector<Sample> sums =
        sum_pieces([&](const Piece& piece) { return tapped(piece.primal, piece.step, samples_); });
    values = quotients(sums);
    divisors_.assign(values.size(), 1);
    levels_.assign(steps_.size(), 0);
    for (const Piece& piece : pieces_) {
      if (!is_mean_) break;
      divisors_[piece.reading] = sums[piece.reading].weight;
      piece.primal.for_each(piece.step, [&](std::size_t n, std::size_t, double) {
        levels_[n] = values[piece.reading];
      });
    }
    errors_.assign(steps_.size(), {});
  }

  std::vector<double> exact_values() override {
    // The true extreme over time lies at none of the computed times.
    if (instants_.empty() && !is_integral_ && !setting_.equation().is_steady) return {};
    std::vector<std::vector<std::size_t>> pieces_of(steps_.size());
    for (std::size_t i = 0; i < pieces_.size(); ++i) pieces_of[pieces_[i].step].push_back(i);
    std::vector<std::optional<Sample>> exact(pieces_.size());
    threads::for_each(steps_.size(), [&](std::size_t n) {
      if (pieces_of[n].empty()) return;
      const std::vector<Sample> samples = exact_pieces(steps_[n], pieces_of[n]);
      for (std::size_t k = 0; k < samples.size(); ++k) exact[pieces_of[n][k]] = samples[k];
    });
    if (!exact.front()) return {};
    return quotients(
        sum_pieces([&](const Piece& piece) { return exact[&piece - pieces_.data()].value(); }));
  }

  std::optional<Point> place_of(std::size_t reading) override {
    if (!goal_.is_extreme()) return {};
    const Piece& piece = pieces_[reading];
    return series_->read(steps_[piece.step], {{piece.time}, {1}}).front().place;
  }

  void add_error(const ErrorStep& step) override {
    const std::size_t n = step.of.step.number;
    if (&step.of.equation == &setting_.equation() && !samples_[n].empty())
      errors_[n] = series_->estimate(step, enriched_nodes_, levels_[n]);
  }

  void sum_errors() override {
    Samples at_enriched_nodes(steps_.size());
    for (std::size_t n = 0; n < steps_.size(); ++n)
      for (const SampleError& error : errors_[n]) at_enriched_nodes[n].push_back(error.sample);
    deviations.assign(values.size(), {});
    for (Piece& piece : pieces_) {
      Deviation& deviation = deviations[piece.reading];
      const double scale = 1 / divisors_[piece.reading];
      piece.enriched.for_each(piece.step, [&](std::size_t n, std::size_t j, double weight) {
        deviation.add(scale * weight, errors_[n][j].deviation);
      });
      const Sample fine = tapped(piece.enriched, piece.step, at_enriched_nodes);
      const Sample coarse = tapped(piece.primal, piece.step, samples_);
      const double level = is_mean_ ? values[piece.reading] : 0;
      piece.error_of_rule =
          scale * (fine.value - coarse.value - level * (fine.weight - coarse.weight));
      if (piece.enriched.before != 0)
        piece.error_before = scale * piece.enriched.before *
                             (at_enriched_nodes[piece.step - 1].back().value -
                              samples_[piece.step - 1].back().value);
      if (std::isnan(piece.error_of_rule)) fail_without_weight(piece.reading);
      deviation.shares[setting_.is_of_flow ? flow_in_time : in_time] += piece.error_of_rule;
    }
  }

  void pass_on(Purpose purpose, goal::Target& target) override {
    Accent accent{purpose, &enriched_nodes_, {steps_.size(), std::vector<double>()}, levels_};
    std::vector<double> errors_of_rule(steps_.size());
    for (const Piece& piece : pieces_) {
      const double factor = factors[piece.reading];
      if (factor == 0) continue;
      errors_of_rule[piece.step] += factor * (piece.error_of_rule - piece.error_before);
      if (piece.error_before != 0) errors_of_rule[piece.step - 1] += factor * piece.error_before;
      piece.enriched.for_each(piece.step, [&](std::size_t n, std::size_t j, double weight) {
        accent.factors[n].resize(piece.enriched.own.size());
        accent.factors[n][j] += factor * weight / divisors_[piece.reading];
      });
    }
    target.add(1, series_->functional(std::move(accent)));
    target.sum_for(setting_.equation()).add_time_errors(errors_of_rule);
  }

 private:
  const Rule1D& rule_of(int more_points) const {
    const slab::Equation& equation = setting_.equation();
    if (equation.is_steady) return time_nodes(0);
    return is_integral_ ? gauss(equation.accuracy(equation.order).time_points + more_points)
                        : time_nodes(equation.order.time + more_points);
  }

  /// Of these pieces of a step; none without an exact solution.
  std::vector<Sample> exact_pieces(const Step& step, const std::vector<std::size_t>& pieces) const {
    if (!is_integral_) {
      Rule1D instants{{}, std::vector<double>(pieces.size())};
      for (const std::size_t i : pieces) instants.points.push_back(pieces_[i].time);
      return series_->read_exact(step, instants);
    }
    const Rule1D& rule = gauss(setting_.equation().fine_accuracy(0).time_points);
    const std::vector<Sample> samples = series_->read_exact(step, rule);
    std::vector<Sample> sum(samples.empty() ? 0 : 1, {0, 0});
    for (std::size_t j = 0; j < samples.size(); ++j)
      add(step.length() * rule.weights[j], samples[j], sum.front());
    return sum;
  }

  /// At a step's end, the earlier one.
  Piece piece_at(double time) const {
    const Step& step = *std::partition_point(
        steps_.begin(), steps_.end() - 1,
        [&](const Step& earlier) { return earlier.end < time * (1 - 1e-13); });
    const bool is_end = time >= step.end * (1 - 1e-13);
    return {0, step.number, is_end ? 1 : (time - step.start) / step.length()};
  }

  void read_samples() {
    std::vector<char> is_wanted(steps_.size(), static_cast<char>(instants_.empty()));
    for (const double time : instants_) {
      const Piece piece = piece_at(time);
      is_wanted[piece.step] = 1;
      if (piece.time < 1 && piece.step > 0) is_wanted[piece.step - 1] = 1;
    }
    samples_.assign(steps_.size(), {});
    threads::for_each(steps_.size(), [&](std::size_t n) {
      interrupt::check();
      if (is_wanted[n] != 0) samples_[n] = series_->read(steps_[n], nodes_);
    });
  }

  /// A goal may jump where the data do.
  bool joins_step_before(std::size_t n) const {
    const std::vector<double>& breaks = setting_.problem.adaptivity.break_times;
    return n > 0 && !samples_[n - 1].empty() && !std::isnan(samples_[n - 1].back().value) &&
           !std::binary_search(breaks.begin(), breaks.end(), steps_[n].start);
  }

  void add_instant(Piece piece) {
    const bool joins = joins_step_before(piece.step);
    piece.reading = pieces_.size();
    piece.primal = instant_taps(nodes_, piece.time, joins);
    piece.enriched = instant_taps(enriched_nodes_, piece.time, joins);
    pieces_.push_back(std::move(piece));
  }

  /// The time in [0, 1] at which the interpolant of a step's extremes is extreme.
  double time_of_extreme(std::size_t n) const {
    const double sign = goal_.type == Type::maximum ? 1 : -1;
    const bool joins = joins_step_before(n);
    double best = 1;
    double height = -HUGE_VAL;
    for (int level = 0; level < 6; ++level) {
      const double centre = best;
      for (int i = -8; i <= 8; ++i) {
        const double time = std::clamp(centre + i * std::pow(8., -level - 1), 0., 1.);
        const double value = sign * tapped(instant_taps(nodes_, time, joins), n, samples_).value;
        if (value > height) std::tie(height, best) = std::tie(value, time);
      }
    }
    return best;
  }

  void add_candidates_for_extreme(const Step& step) {
    const std::vector<Sample>& samples = samples_[step.number];
    const auto is_missing = [](const Sample& sample) { return std::isnan(sample.value); };
    if (std::any_of(samples.begin(), samples.end(), is_missing)) return;
    std::vector<double> instants{1};
    if (!setting_.equation().is_steady)
      instants = {0.25, 0.5, 0.75, 1, time_of_extreme(step.number)};
    for (const double time : instants) {
      add_instant({0, step.number, time});
      times.push_back(step.start + time * step.length());
    }
  }

  void choose_pieces() {
    pieces_.clear();
    times = instants_;
    for (const double time : instants_) add_instant(piece_at(time));
    for (std::size_t n = 0; n < steps_.size() && instants_.empty(); ++n) {
      const double length = steps_[n].length();
      if (is_integral_)
        pieces_.push_back(
            {0, n, 0, integral_taps(nodes_, length), integral_taps(enriched_nodes_, length)});
      else
        add_candidates_for_extreme(steps_[n]);
    }
    if (pieces_.empty()) fail_without_weight(0);
  }

  template <typename OfPiece>
  std::vector<Sample> sum_pieces(const OfPiece& of_piece) const {
    std::vector<Sample> sums(pieces_.back().reading + 1, {0, 0});
    for (const Piece& piece : pieces_) add(1, of_piece(piece), sums[piece.reading]);
    return sums;
  }

  std::vector<double> quotients(const std::vector<Sample>& sums) const {
    std::vector<double> result(sums.size());
    for (std::size_t k = 0; k < sums.size(); ++k) {
      result[k] = is_mean_ ? sums[k].value / sums[k].weight : sums[k].value;
      if (!std::isfinite(result[k])) fail_without_weight(k);
    }
    return result;
  }

  [[noreturn]] void fail_without_weight(std::size_t reading) const {
    throw RunError(fmt::format(
        "{} is zero{}, as far as the mesh shows, so there is no {}. Give a weight that is not, or "
        "more Initial refinements",
        goal_.weight.key, reading < times.size() ? fmt::format(" at t = {:g}", times[reading]) : "",
        goal_.type_name));
  }

  goal::Setting setting_;
  const problem::Goal& goal_;
  std::unique_ptr<Series> series_;
  std::vector<double> instants_;
  bool is_integral_, is_mean_;
  const Rule1D& nodes_;
  const Rule1D& enriched_nodes_;

  std::vector<Step> steps_;
  std::vector<Piece> pieces_;
  /// For each value.
  std::vector<double> divisors_;
  /// For each step; without entries for one that no value reads.
  Samples samples_;
  std::vector<std::vector<SampleError>> errors_;
  std::vector<double> levels_;
};

}  // namespace

std::unique_ptr<Gauge> make_series_gauge(const goal::Setting& setting,
                                         std::unique_ptr<Series> series) {
  return std::make_unique<SeriesGauge>(setting, std::move(series));
}

}  // namespace slabflow::gauge
