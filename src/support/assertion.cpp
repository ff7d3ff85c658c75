#include "slabflow/support/assertion.h"

#include <stdexcept>
#include <string>

namespace slabflow {

void fail_assertion(const char* condition, const char* file, int line) {
  throw std::logic_error(std::string(file) + ":" + std::to_string(line) + ": the assertion " +
                         condition + " failed");
}

}  // namespace slabflow
