#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

/// Every function here throws a RunError that names the file.
namespace slabflow::output {

/// Writes a temporary file and renames it, so that a failure leaves the earlier content whole.
/// The folder must exist. `before_renaming` runs once the content is safely written.
void write_file(const std::filesystem::path& path, std::string_view content,
                const std::function<void()>& before_renaming = {});

std::string read_file(const std::filesystem::path& path);

/// Makes the folder and its parents, where they are missing.
void make_folder(const std::filesystem::path& path);

/// Removes a file, if it is there.
void remove_file(const std::filesystem::path& path);

/// Replaces `to` in one step.
void rename_file(const std::filesystem::path& from, const std::filesystem::path& to);

/// Waits until a file's content is on the disk.
void sync_file(const std::filesystem::path& path);

/// Waits until the names in a folder are on the disk, where its file system and its permissions
/// allow that.
void sync_folder(const std::filesystem::path& path);

/// Where a file is written until it is whole.
std::filesystem::path temporary_path(const std::filesystem::path& path);

/// Throws "PATH: cannot ACTION: the system's reason for `error_number`".
[[noreturn]] void fail_on_file(const std::filesystem::path& path, std::string_view action,
                               int error_number);

}  // namespace slabflow::output
