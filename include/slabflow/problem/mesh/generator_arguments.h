#pragma once

#include <string>
#include <vector>

#include "slabflow/problem/mesh/points.h"
#include "slabflow/support/errors.h"

namespace slabflow::problem::mesh {

/// Reads a generator's arguments one by one. A bad one yields a stand-in, so that the reading goes
/// on and `finish` can show the first complaint together with the whole signature.
class GeneratorArguments {
 public:
  GeneratorArguments(const std::string& text, int dim);

  int dim() const { return dim_; }
  /// Gives the separator after each argument, if it is not ':' throughout. Call it first.
  void separate_by(const std::string& separators);
  bool next_has(char separator) const;

  double number(const std::string& name);
  double positive(const std::string& name);
  double not_negative(const std::string& name);
  double count(const std::string& name, int least = 1) { return counts(name, 1, least); }
  /// Returns their product.
  double counts(const std::string& name, int size, int least = 1);
  Point point(const std::string& name);
  /// `size` lists of numbers, of this length unless it is 0.
  std::vector<std::vector<double>> rows(const std::string& name, int size, int length = 0);
  bool flag(const std::string& name);

  void require(bool condition, const std::string& complaint);
  /// Complains if so many coarse cells are too many.
  void limit(double cells);
  /// Throws InputError if there was a complaint.
  void finish(const std::string& generator, const Origin& origin) const;

 private:
  std::string next(const std::string& name);

  int dim_;
  std::vector<std::string> given_, names_;
  std::string separators_, complaint_;
};

}  // namespace slabflow::problem::mesh
