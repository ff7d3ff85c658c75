// A capillary in millimetres, left to Gmsh's default tetrahedra. After a change, make the mesh again:
//   gmsh -3 -order 2 pipe.geo
// Without -order the wall is made of flat facets, which cut off a ninth of the volume.

SetFactory("OpenCASCADE");
length = 5;
radius = 0.5;
Cylinder(1) = {0, 0, 0, length, 0, 0, radius};

Physical Surface("wall") = {1};
Physical Surface("outlet") = {2};
Physical Surface("inlet") = {3};
Physical Volume("coolant") = {1};
