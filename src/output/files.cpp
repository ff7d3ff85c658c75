#include "slabflow/output/files.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "slabflow/output/open_file.h"
#include "slabflow/support/errors.h"

namespace slabflow::output {

void write_file(const std::filesystem::path& path, std::string_view content,
                const std::function<void()>& before_renaming) {
  const std::filesystem::path temporary = temporary_path(path);
  try {
    OpenFile file(temporary, OpenFile::Mode::replace, path);
    file.write(0, content);
    file.close();
    if (before_renaming) before_renaming();
    rename_file(temporary, path);
  } catch (const RunError&) {
    ::unlink(temporary.c_str());
    throw;
  }
}

std::string read_file(const std::filesystem::path& path) {
  const OpenFile file(path, OpenFile::Mode::read);
  return file.read(0, file.size());
}

void make_folder(const std::filesystem::path& path) {
  std::error_code error;
  std::filesystem::create_directories(path, error);
  if (error) fail_on_file(path, "make this folder", error.value());
}

void remove_file(const std::filesystem::path& path) {
  if (::unlink(path.c_str()) != 0 && errno != ENOENT && errno != ENOTDIR)
    fail_on_file(path, "remove", errno);
}

void rename_file(const std::filesystem::path& from, const std::filesystem::path& to) {
  std::error_code error;
  std::filesystem::rename(from, to, error);
  if (error) fail_on_file(to, "write", error.value());
}

void sync_file(const std::filesystem::path& path) { OpenFile(path, OpenFile::Mode::read).sync(); }

void sync_folder(const std::filesystem::path& path) {
  const int folder = ::open(path.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  const int error = folder >= 0 && ::fsync(folder) == 0 ? 0 : errno;
  if (folder >= 0) ::close(folder);
  if (error == EIO || error == ENOSPC || error == EDQUOT) fail_on_file(path, "write", error);
}

std::filesystem::path temporary_path(const std::filesystem::path& path) {
  return path.parent_path() / ("." + path.filename().string() + ".partial");
}

void fail_on_file(const std::filesystem::path& path, std::string_view action, int error_number) {
  throw RunError(fmt::format("{}: cannot {}: {}", path.string(), action,
                             std::generic_category().message(error_number)));
}

}  // namespace slabflow::output
