#pragma once

#include <cstddef>
#include <string>

#include "slabflow/adapt/records.h"
#include "slabflow/adapt/solution.h"

namespace slabflow::adapt {

/// Is told of a run as it goes, on every rank.
class Observer {
 public:
  virtual ~Observer() = default;

  /// `done` of `total` slabs are through `phase`. Comes from any thread, one call at a time.
  virtual void progress(const std::string& /*phase*/, std::size_t /*done*/, std::size_t /*total*/) {
  }
  /// Something the user should know, such as a solver's fallback. As for progress().
  virtual void note(const std::string& /*message*/) {}

  /// The answer may not be what the user meant. Only the first of a `topic` counts, so that its
  /// figures may change from loop to loop. It must come on the first rank; else as for progress().
  virtual void warn(const std::string& /*topic*/, const std::string& /*message*/) {}
  /// `last` says that the run ends with this loop, by its tolerance or its number of loops.
  /// A resumed run that has nothing left to do solves its last loop again and reports it, with
  /// the stored row.
  virtual void loop_ended(const LoopResult& /*result*/, const Solution& /*solution*/,
                          bool /*last*/) {}
};

}  // namespace slabflow::adapt
