#include "slabflow/cli/sweep_plan.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <set>

#include "slabflow/support/errors.h"

namespace slabflow::cli {
namespace {

constexpr std::size_t most_runs = 1'000'000;

std::string trimmed(const std::string& text) {
  const std::size_t first = text.find_first_not_of(" \t");
  if (first == std::string::npos) return "";
  return text.substr(first, text.find_last_not_of(" \t") + 1 - first);
}

/// `||` is the formulas' "or", and stays.
std::vector<std::string> split_at_bars(const std::string& list) {
  std::vector<std::string> values(1);
  for (std::size_t i = 0; i < list.size(); ++i) {
    if (list.compare(i, 2, "||") == 0) {
      values.back() += list.substr(i++, 2);
    } else if (list[i] == '|') {
      values.emplace_back();
    } else {
      values.back() += list[i];
    }
  }
  std::transform(values.begin(), values.end(), values.begin(), trimmed);
  return values;
}

/// Equal for two spellings of one key. Only the names of definitions depend on letter case.
std::string comparable(const std::string& key) {
  std::string text;
  bool keeps_case = false;
  for (const unsigned char letter : key) {
    if (std::isspace(letter) == 0)
      text += static_cast<char>(keeps_case ? letter : std::tolower(letter));
    keeps_case = keeps_case || text == "definitions/";
  }
  return text;
}

}  // namespace

SweepPlan::SweepPlan(const SweepOptions& options) : options_(options) {
  std::set<std::string> seen;
  for (const std::string& varied : options.varied) {
    const Origin origin{fmt::format("--vary '{}'", varied)};
    const std::size_t equals = varied.find('=');
    const std::string key = trimmed(varied.substr(0, equals));
    if (equals == std::string::npos || key.empty())
      throw InputError(origin, "write a key and its values, as in 'Section/Key=a|b|c'.");
    if (!seen.insert(comparable(key)).second)
      throw InputError(origin, key + " is varied twice. Put all its values in one --vary.");
    const std::vector<std::string> values = split_at_bars(varied.substr(equals + 1));
    if (std::find(values.begin(), values.end(), "") != values.end())
      throw InputError(origin, "one of the values is empty. Write them as a|b|c.");
    size_ *= values.size();
    if (size_ > most_runs)
      throw InputError(origin,
                       fmt::format("this makes over {} runs. Vary fewer values.", most_runs));
    keys_.push_back(key);
    lists_.push_back(values);
  }
  if (options.mode == SweepOptions::Mode::one && std::size_t(options.index) >= size_) {
    throw InputError({fmt::format("--index {}", options.index)},
                     fmt::format("the runs of this sweep are numbered 0 to {}.", size_ - 1));
  }
}

std::vector<std::string> SweepPlan::values(std::size_t index) const {
  std::vector<std::string> chosen(lists_.size());
  for (std::size_t k = lists_.size(); k-- > 0;) {
    chosen[k] = lists_[k][index % lists_[k].size()];
    index /= lists_[k].size();
  }
  return chosen;
}

std::vector<std::string> SweepPlan::overrides(std::size_t index) const {
  std::vector<std::string> settings = values(index);
  for (std::size_t k = 0; k < keys_.size(); ++k) settings[k] = keys_[k] + "=" + settings[k];
  return settings;
}

std::string SweepPlan::name(std::size_t index) { return fmt::format("run-{:04}", index); }

std::string SweepPlan::label(std::size_t index) const {
  std::string settings;
  for (const std::string& setting : overrides(index))
    settings += (settings.empty() ? "" : ", ") + setting;
  return fmt::format("{} ({})", name(index), settings);
}

RunOptions SweepPlan::run(std::size_t index) const {
  RunOptions run = options_.common;
  for (const std::string& setting : overrides(index)) run.overrides.push_back(setting);
  run.folder /= name(index);
  run.resume = true;
  return run;
}

std::vector<std::string> SweepPlan::arguments() const {
  const RunOptions& common = options_.common;
  const bool looks_like_option = common.case_path.rfind('-', 0) == 0;
  std::vector<std::string> words{"sweep", (looks_like_option ? "./" : "") + common.case_path};
  for (const std::string& varied : options_.varied) words.push_back("--vary=" + varied);
  for (const std::string& setting : common.overrides) words.push_back("--set=" + setting);
  words.push_back("--output=" + common.folder.string());
  return words;
}

}  // namespace slabflow::cli
