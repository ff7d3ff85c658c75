#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

namespace slabflow::formula {

enum class Variable { x, y, z, t };

/// A formula that cannot be read. The message holds the cause and the remedy.
class SyntaxError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct Node;
class Table;

/// An immutable expression in x, y, z and t. Copies are cheap and share their subexpressions.
class Formula {
 public:
  Formula(double constant = 0);  // NOLINT(google-explicit-constructor): numbers are formulas
  explicit Formula(std::shared_ptr<const Node> root, unsigned nesting = 0);
  static Formula variable(Variable which);

  bool depends_on(Variable which) const;
  /// On a coordinate or on a region.
  bool depends_on_space() const;
  /// Whether it holds an `in(NAME)`. It then has values only within a zone; see `within`.
  bool depends_on_region() const;
  bool is_constant() const;
  bool is_zero() const;

  /// One value, slowly; loops use a Program.
  double operator()(double x = 0, double y = 0, double z = 0, double t = 0) const;
  /// The symbolic derivative; that of a step is zero.
  Formula derivative(Variable which) const;

  const std::shared_ptr<const Node>& root() const { return root_; }
  /// How deeply the text was nested that this was read from, definitions included.
  unsigned nesting() const { return nesting_; }

 private:
  std::shared_ptr<const Node> root_;
  unsigned nesting_ = 0;
};

Formula operator+(const Formula& a, const Formula& b);
Formula operator-(const Formula& a, const Formula& b);
Formula operator*(const Formula& a, const Formula& b);
Formula operator/(const Formula& a, const Formula& b);
Formula operator-(const Formula& a);

using Definitions = std::map<std::string, Formula>;
using Tables = std::map<std::string, std::shared_ptr<const Table>>;

/// Throws SyntaxError.
Formula parse(const std::string& text, const Definitions& definitions = {});
Formula parse(const std::string& text, const Definitions& definitions, const Tables& tables);

/// Whether `name` is a variable, constant or function, and so cannot be defined.
bool is_reserved(const std::string& name);

/// The sorted times in (start, end) at which a step that depends on t alone switches.
std::vector<double> switch_times(const Formula& formula, double start, double end);

}  // namespace slabflow::formula
