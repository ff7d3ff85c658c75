#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <vector>

namespace slabflow::formula {

/// Values on a grid, each with some flags, and the summary of any block of them. A k-d tree of
/// summaries spares the look at what lies wholly inside the block, or can add nothing.
class RangeTree {
 public:
  using Index = std::array<std::size_t, 3>;
  /// From `first` up to, but without, `end`.
  struct Block {
    Index first{};
    Index end{};
  };
  struct Summary {
    double lower = std::numeric_limits<double>::infinity();
    double upper = -std::numeric_limits<double>::infinity();
    /// Those that any value has.
    unsigned flags = 0;
  };

  /// The first index runs fastest.
  RangeTree(const Index& sizes, std::vector<double> values, std::vector<std::uint8_t> flags);

  const std::vector<double>& values() const { return values_; }
  double operator[](const Index& at) const { return values_[position(at)]; }

  Summary summary(const Block& block) const;
  bool has_flag(const Block& block, unsigned flag) const;

 private:
  struct Branch {
    Summary summary;
    /// The first child follows at once; zero for a leaf.
    std::size_t second_child = 0;
  };

  std::size_t position(const Index& at) const {
    return at[0] + sizes_[0] * (at[1] + sizes_[1] * at[2]);
  }
  Summary grow(const Block& block);
  void scan(const Block& block, Summary& found) const;
  void collect(std::size_t branch, const Block& own, const Block& wanted, Summary& found) const;
  Summary widened(const Block& block, Summary start) const;

  Index sizes_;
  std::vector<double> values_;
  std::vector<std::uint8_t> flags_;
  std::vector<Branch> branches_;
};

}  // namespace slabflow::formula
