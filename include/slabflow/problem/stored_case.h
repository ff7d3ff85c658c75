#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "slabflow/problem/case.h"

/// Whether a stored run, perhaps of an earlier version, is one of the case at hand. A key that
/// either lacks counts as its default, and one that is now `automatic` matches any stored value.
namespace slabflow::problem {

/// By "Section/Key", as Case::identity.
using KeyValues = std::map<std::string, std::string>;

/// The keys that the case leaves at `automatic`.
std::set<std::string> automatic_keys(const Case& input);

/// "KEY was 'a' and is now 'b'" for the likeliest cause; empty if the problem is the same.
std::optional<std::string> changed_key(const KeyValues& stored, const KeyValues& identity,
                                       const std::set<std::string>& automatic);

/// Whether the text of a stored parameters.prm agrees with the case, also in the keys that a
/// resumed run may change.
bool has_same_parameters(const std::string& stored, const Case& input);

/// The overrides that give the automatic keys their stored values; none if they have them anyway.
std::vector<std::string> kept_choices(const KeyValues& stored, const Case& input);

}  // namespace slabflow::problem
