#pragma once

#include <filesystem>

/// A launcher that MPI does not understand starts copies of the program that know nothing of each
/// other. Both functions throw InputError.
namespace slabflow::cli {

/// Refuses a process that was started as one of several ranks, and that MPI has left alone.
void refuse_unjoined_ranks();

/// Refuses the lone tasks of one Slurm step that come to one folder. Tasks with folders of their
/// own pass, after a short wait for the others. Needs no lock, which cluster file systems may lack.
void refuse_lone_copies(const std::filesystem::path& folder);

}  // namespace slabflow::cli
