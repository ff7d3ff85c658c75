#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

namespace slabflow::output {

/// A file that is read or written in pieces. Failures are RunErrors that name it.
class OpenFile {
 public:
  enum class Mode {
    read,
    /// Starts from an empty file.
    replace,
    /// Keeps what is there, and makes the file if it is missing.
    update
  };

  /// `shown_as` is the name in messages, where that is not `path`.
  OpenFile(const std::filesystem::path& path, Mode mode, std::filesystem::path shown_as = {});
  ~OpenFile();
  OpenFile(const OpenFile&) = delete;
  OpenFile& operator=(const OpenFile&) = delete;

  std::uint64_t size() const;
  /// Shorter than `size` where the file ends before.
  std::string read(std::uint64_t offset, std::uint64_t size) const;
  void write(std::uint64_t offset, std::string_view bytes);
  /// Waits until the content is on the disk.
  void sync();
  /// Network file systems report a full disk only here.
  void close();

  /// False if another process holds the lock. It ends with this object, or with the process.
  bool try_lock();

 private:
  std::filesystem::path name_;
  int descriptor_ = -1;
};

}  // namespace slabflow::output
