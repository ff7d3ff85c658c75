#pragma once

#include <stdexcept>
#include <string>

namespace slabflow {

/// Where the user wrote something. `line` is 0 where there is none, as for `--set`.
struct Origin {
  std::string file;
  int line = 0;

  std::string text() const { return line > 0 ? file + ":" + std::to_string(line) : file; }
};

/// Bad input: exit status 2. The message holds the cause and the remedy.
class InputError : public std::runtime_error {
 public:
  InputError(const Origin& origin, const std::string& message)
      : std::runtime_error(origin.text() + ": " + message) {}
};

/// The computation or a write failed: exit status 1. The message says where and when.
class RunError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace slabflow
