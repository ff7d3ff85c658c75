#include "slabflow/support/suggest.h"

#include <algorithm>
#include <numeric>

namespace slabflow {
namespace {

std::string lower_case(std::string text) {
  for (char& c : text) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return text;
}

/// The fewest insertions, deletions, replacements and swaps of neighbours that turn a into b.
std::size_t edit_distance(const std::string& a, const std::string& b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  auto last = row;
  auto before_last = row;
  for (std::size_t i = 1; i <= a.size(); ++i) {
    before_last.swap(last);
    last.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({last[j] + 1, row[j - 1] + 1, last[j - 1] + (a[i - 1] != b[j - 1])});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], before_last[j - 2] + 1);
      }
    }
  }
  return row.back();
}

std::ptrdiff_t common_start(const std::string& a, const std::string& b) {
  return std::mismatch(a.begin(), a.end(), b.begin(), b.end()).first - a.begin();
}

}  // namespace

std::optional<std::string> nearest(const std::string& word,
                                   const std::vector<std::string>& candidates) {
  constexpr std::size_t longest_word = 200;  // the distance takes quadratic time
  if (word.size() > longest_word) return std::nullopt;

  const std::string typed = lower_case(word);
  std::optional<std::string> best;
  // Of two that are equally far, the one that starts like the word wins.
  std::pair<std::size_t, std::ptrdiff_t> best_rank{(typed.size() + 1) / 3, 1};
  for (const std::string& candidate : candidates) {
    if (candidate.size() > typed.size() + best_rank.first) continue;
    const std::string name = lower_case(candidate);
    const std::pair rank{edit_distance(typed, name), -common_start(typed, name)};
    if (rank < best_rank) {
      best_rank = rank;
      best = candidate;
    }
  }
  return best;
}

}  // namespace slabflow
