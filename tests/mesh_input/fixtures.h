#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>

#include "scratch_folder.h"
#include "slabflow/problem/mesh/points.h"
#include "slabflow/problem/mesh_description.h"

namespace slabflow::problem::mesh {

using testing::AllOf;
using testing::ContainsRegex;
using testing::HasSubstr;
using testing::StartsWith;

/// As if case.prm had File on line 1, Generator on 2, Arguments on 3 and Keep cells where on 4.
MeshDescription generated(int dim, const std::string& generator, const std::string& arguments);
MeshDescription from_file(int dim, const std::string& file);
/// Adds a name on line 5.
MeshDescription named(MeshDescription description, const std::string& name,
                      const std::string& condition);
/// Adds a sphere, or with an axis a cylinder, on line 6.
MeshDescription curved(MeshDescription description, const std::string& name, const Point& center,
                       const Point& axis = {});

/// The message of the InputError, or "accepted".
std::string refusal(const MeshDescription& description);

double volume(const CoarseMesh& mesh);
double area(const CoarseMesh& mesh, const std::string& boundary);

/// Makes the mesh, and checks all that coarse_mesh.h promises of it.
CoarseMesh checked(const MeshDescription& description);

/// A temporary folder, with a space and an accent in its name.
class MeshFiles : public testing::Test {
 protected:
  std::string path(const std::string& name) const { return folder_.path / name; }
  std::string write(const std::string& name, const std::string& content) const {
    return folder_.write(name, content);
  }
  std::string read(const std::string& name) const;

 private:
  test::ScratchFolder folder_{"maillé test"};
};

/// Skips its tests without the gmsh program.
class GmshFiles : public MeshFiles {
 protected:
  void SetUp() override;
  /// The script saves its meshes in the folder.
  void run(const std::string& script);
};

}  // namespace slabflow::problem::mesh
