#include "slabflow/output/open_file.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <utility>

#include "slabflow/output/files.h"

namespace slabflow::output {

OpenFile::OpenFile(const std::filesystem::path& path, Mode mode, std::filesystem::path shown_as)
    : name_(std::move(shown_as)) {
  if (name_.empty()) name_ = path;
  int flags = mode == Mode::read ? O_RDONLY : O_WRONLY | O_CREAT;
  if (mode == Mode::replace) flags |= O_TRUNC;
  descriptor_ = ::open(path.c_str(), flags | O_CLOEXEC, 0666);
  if (descriptor_ < 0) fail_on_file(name_, mode == Mode::read ? "read" : "write", errno);
}

OpenFile::~OpenFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

std::uint64_t OpenFile::size() const {
  struct stat status {};
  if (::fstat(descriptor_, &status) != 0) fail_on_file(name_, "read", errno);
  return status.st_size;
}

std::string OpenFile::read(std::uint64_t offset, std::uint64_t size) const {
  const std::uint64_t total = this->size();
  std::string bytes(std::min(size, total - std::min(offset, total)), '\0');
  std::size_t done = 0;
  while (done < bytes.size()) {
    const ssize_t count =
        ::pread(descriptor_, &bytes[done], bytes.size() - done, static_cast<off_t>(offset + done));
    if (count == 0) break;
    if (count > 0) done += count;
    if (count < 0 && errno != EINTR) fail_on_file(name_, "read", errno);
  }
  bytes.resize(done);
  return bytes;
}

void OpenFile::write(std::uint64_t offset, std::string_view bytes) {
  std::size_t done = 0;
  while (done < bytes.size()) {
    const ssize_t count =
        ::pwrite(descriptor_, &bytes[done], bytes.size() - done, static_cast<off_t>(offset + done));
    if (count > 0) done += count;
    if (count < 0 && errno != EINTR) fail_on_file(name_, "write", errno);
  }
}

void OpenFile::sync() {
  if (::fdatasync(descriptor_) != 0 && errno != EINVAL) fail_on_file(name_, "write", errno);
}

void OpenFile::close() {
  if (::close(std::exchange(descriptor_, -1)) != 0 && errno != EINTR)
    fail_on_file(name_, "write", errno);
}

bool OpenFile::try_lock() {
  // Some cluster file systems are mounted without locks; a run must still be possible there.
  return ::flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
}

}  // namespace slabflow::output
