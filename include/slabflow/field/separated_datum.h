#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "slabflow/field/datum.h"
#include "slabflow/field/time_factor.h"

namespace slabflow {

/// A datum as a sum of time factors times the rest. The factors are projected once for all cells,
/// and leave the budget of bisection to the rest.
class SeparatedDatum {
 public:
  SeparatedDatum(const problem::Data& data, int dim);

  /// Whether a factor takes more than a few pieces of the time cell.
  bool is_intricate(const Times& times) const;

  /// Whether to project a datum that is asked for as it is: a few Gauss points would pick a
  /// table's rows by chance. Not if a factor of one sign, as of a diffusion, would take the other.
  bool stands_for_rows(const Times& times) const;

  /// For each lane, whether the factors are intricate and hold all that is rough in time there. It
  /// is decided cell by cell, so that no result depends on which cells share a batch.
  std::array<bool, VectorizedDouble::count> serves(const Region& region, const Times& times) const;

  /// As Datum's, for the lanes that it serves; empty if a part is not finite.
  std::optional<Samples> sample(const Region& region, const Times& times,
                                const Search& search) const;
  std::optional<DatumDoubts> doubts(const Region& region, const Times& times,
                                    const Search& search) const;

 private:
  struct Term {
    int component;
    std::shared_ptr<const TimeFactor> factor;
    Datum rest;
  };
  struct Factors {
    std::shared_ptr<const TimeProfile> profile;
    Samples rest;
  };

  /// For each term; empty if the datum must be taken whole.
  std::vector<Factors> factors(const Region& region, const Times& times,
                               const Search& search) const;

  int components_;
  std::vector<Term> terms_;
  bool has_table_ = false;
};

}  // namespace slabflow
