#include "slabflow/output/run_folder.h"

#include "slabflow/output/checkpoint.h"
#include "slabflow/output/fields.h"
#include "slabflow/output/files.h"
#include "slabflow/output/report.h"
#include "slabflow/support/errors.h"

namespace slabflow::output {
namespace {

std::filesystem::path prepare_lock_path(const std::filesystem::path& folder) {
  make_folder(folder);
  return folder / ".slabflow.lock";
}

}  // namespace

// The file stays: removing it would let two later runs lock two different files.
FolderLock::FolderLock(const std::filesystem::path& folder)
    : file_(prepare_lock_path(folder), OpenFile::Mode::update) {
  if (!file_.try_lock()) {
    throw RunError(folder.string() +
                   ": this folder is in use by another run. Wait for it to end, or choose another "
                   "folder with --output.");
  }
}

void remove_verdict(const std::filesystem::path& folder) {
  remove_file(folder / summary_file);
  remove_file(folder / report_file);
}

void remove_results(const std::filesystem::path& folder) {
  remove_verdict(folder);
  remove_checkpoints(folder);
  for (const char* name : {convergence_file, history_file, slabs_file, pictures_file})
    remove_file(folder / name);
  remove_fields(folder);
}

}  // namespace slabflow::output
