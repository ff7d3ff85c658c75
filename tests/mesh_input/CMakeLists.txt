slabflow_unit_tests(mesh_input USES slabflow_problem slabflow_formula slabflow_support)

# The tests that make their meshes with Gmsh are skipped without it.
find_program(GMSH_PROGRAM gmsh)
if(GMSH_PROGRAM)
  target_compile_definitions(test_mesh_input PRIVATE SLABFLOW_GMSH="${GMSH_PROGRAM}")
endif()
