#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>

#include "slabflow/output/checkpoint_header.h"

/// `folder` is always the run's folder; the files are in its checkpoint/.
namespace slabflow::output {

/// Each rank writes its own cells. The checkpoint before is kept as the fallback. The file is on
/// the disk before it takes its name, and the name before this returns. Collective; throws
/// RunError, perhaps on one rank.
void write_checkpoint(const std::filesystem::path& folder, const Checkpoint& checkpoint);

struct FoundCheckpoint {
  /// With an even share of the cells. Empty if there is no checkpoint.
  std::optional<Checkpoint> checkpoint;
  /// Says why the fallback was read, if it was.
  std::string warning;
};

/// Collective. Throws InputError on all ranks if no file is sound, if the format is newer than this
/// program's, or if the checkpoint's problem differs from `identity`; see problem/stored_case.h.
FoundCheckpoint read_checkpoint(const std::filesystem::path& folder,
                                const std::map<std::string, std::string>& identity,
                                const std::set<std::string>& automatic_keys = {});

// The rest is for one rank.

bool has_checkpoint(const std::filesystem::path& folder);

/// Records that all files of the run's last loop are written. `what` names the loop and the output
/// settings.
void mark_finished(const std::filesystem::path& folder, const std::string& what);
bool is_marked_finished(const std::filesystem::path& folder, const std::string& what);
void unmark_finished(const std::filesystem::path& folder);

void remove_checkpoints(const std::filesystem::path& folder);

}  // namespace slabflow::output
