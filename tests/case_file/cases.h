#pragma once

#include <gmock/gmock.h>

#include <filesystem>
#include <fstream>
#include <string>
#include <vector>

#include "scratch_folder.h"
#include "slabflow/problem/case.h"

namespace slabflow::problem {

using Strings = std::vector<std::string>;
using test::ScratchFolder;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::StartsWith;

/// The unit square with the boundaries left, right, bottom and top.
inline const std::string square = R"(subsection Mesh
  subsection Boundaries
    set left   = x < 1e-9
    set right  = x > 1 - 1e-9
    set bottom = y < 1e-9
    set top    = y > 1 - 1e-9
  end
end
)";
inline const std::string transport_in_square = square + "subsection Transport\nend\n";

inline Case read(const std::string& text, const Strings& overrides = {}) {
  return read_case_text(text, "case.prm", overrides);
}

inline Case with(const Strings& overrides) { return read(transport_in_square, overrides); }

template <typename Action>
std::string message_of(const Action& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

inline std::string refusal(const std::string& text, const Strings& overrides = {}) {
  return message_of([&] { read(text, overrides); });
}

/// Overrides that are refused, at the last of them, with these words.
struct Refusal {
  Strings overrides;
  std::string words;
};

inline void expect_refusals(const std::string& text, const std::vector<Refusal>& refusals) {
  for (const auto& [overrides, words] : refusals) {
    const std::string message = refusal(text, overrides);
    EXPECT_THAT(message, StartsWith("--set '" + overrides.back() + "': "));
    EXPECT_THAT(message, HasSubstr(words)) << overrides.back();
  }
}

/// The index of the patch with this name from Mesh/Boundaries.
inline std::size_t patch(const Problem& problem, const std::string& name) {
  std::size_t index = 0;
  while (problem.mesh.patches.at(index).formula_name != name) ++index;
  return index;
}

}  // namespace slabflow::problem
