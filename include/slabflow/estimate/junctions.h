#pragma once

#include <array>
#include <map>
#include <set>
#include <utility>
#include <vector>

#include "slabflow/formula/program.h"
#include "slabflow/mesh/mesh.h"

namespace slabflow::estimate {

/// The corners of coarse cells, and in 3D their edges, at which regions meet.
class Junctions {
 public:
  /// At one time. Both must outlive this.
  Junctions(const problem::CoarseMesh& coarse, const formula::Program& diffusion, double time);

  /// Around the junctions that a cell touches: the greatest ratio by which a good conductor exceeds
  /// the way to a better one. It is 1 where they all share faces.
  double contrast(unsigned coarse_cell, const Place& place);

 private:
  /// A corner has its vertex twice.
  using Ends = std::array<unsigned, 2>;

  void add_seam(const problem::PeriodicPair& pair);
  std::vector<Ends> with_images(const Ends& ends) const;
  double contrast_at(const Ends& own_ends) const;

  const problem::CoarseMesh& coarse_;
  const formula::Program& diffusion_;
  double time_;
  /// For the vertices that lie in several zones, or on a periodic side.
  std::map<unsigned, std::vector<unsigned>> cells_at_;
  /// For each periodic side, the images of its vertices.
  std::vector<std::map<unsigned, unsigned>> images_;
  std::set<std::pair<unsigned, unsigned>> across_seams_;
  std::map<Ends, double> contrasts_;
};

}  // namespace slabflow::estimate
