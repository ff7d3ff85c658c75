#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "slabflow/algebra/factorisation.h"
#include "slabflow/field/system_dofs.h"

namespace slabflow::flow {

/// -lap w = load along some patches, in the trace of the first component's space, with w given on
/// a rim. A boundary is small, so every rank holds all of it, in one numbering of its own.
class SurfaceLaplacian {
 public:
  /// An unknown of this rank that lives on the patches.
  struct Node {
    int unknown = 0;
    int number = 0;
    bool is_owned = false;
  };

  /// `on_rim` has an entry for each unknown of the space. Collective.
  SurfaceLaplacian(const SystemDoFs& dofs, const std::function<bool(int patch)>& chosen,
                   const std::vector<char>& on_rim);

  int size() const { return size_; }
  const std::vector<Node>& nodes() const { return nodes_; }
  bool is_on_rim(int number) const { return on_rim_[number] != 0; }
  /// Whether its connected piece of the patches touches the rim.
  bool has_rim(int number) const { return has_rim_[number] != 0; }
  /// The values of all ranks' nodes. Collective.
  Vector gather(const std::function<double(int unknown)>& value) const;
  /// w, which is `given` on the rim and in the pieces without one.
  Vector solve(Vector load, const Vector& given) const;

 private:
  bool is_given(int number) const { return is_on_rim(number) || !has_rim(number); }

  int size_ = 0;
  std::vector<Node> nodes_;
  Vector on_rim_, row_scales_;
  std::vector<char> has_rim_;
  std::unique_ptr<const algebra::Factorisation> factors_;
};

}  // namespace slabflow::flow
