// A T-mixer of depth 1: two square feeds along y meet head-on, and leave along x through a channel
// of width 2. After a change, make the mesh again:
//   gmsh -3 t_mixer.geo

feed = 1.5;   // the length of each feed
channel = 3;  // and of the mixing channel

// The floor, as four blocks: a feed, the junction, the other feed, and the channel.
y[] = {-1 - feed, -1, 1, 1 + feed};
For i In {0:3}
  Point(1 + i) = {0, y[i], 0};
  Point(5 + i) = {1, y[i], 0};
  Line(1 + i) = {1 + i, 5 + i};
EndFor
For i In {0:2}
  Line(5 + i) = {1 + i, 2 + i};
  Line(8 + i) = {5 + i, 6 + i};
  Curve Loop(1 + i) = {1 + i, 8 + i, -(2 + i), -(5 + i)};
  Plane Surface(1 + i) = {1 + i};
EndFor
Point(9) = {1 + channel, -1, 0};
Point(10) = {1 + channel, 1, 0};
Line(11) = {6, 9};
Line(12) = {9, 10};
Line(13) = {10, 7};
Curve Loop(4) = {11, 12, 13, -9};
Plane Surface(4) = {4};

// A few hexahedra are enough, since slabflow refines where the goal needs it. These are the nodes
// on each line.
Transfinite Curve{1:10, 12} = 3;
Transfinite Curve{11, 13} = 4;
Transfinite Surface{1:4};
Recombine Surface{1:4};
Extrude {0, 0, 1} { Surface{1:4}; Layers{2}; Recombine; }

// The faces without a name are the walls.
e = 1e-6;
Physical Surface("dye inlet") = Surface In BoundingBox{-e, y[3] - e, -e, 1 + e, y[3] + e, 1 + e};
Physical Surface("water inlet") = Surface In BoundingBox{-e, y[0] - e, -e, 1 + e, y[0] + e, 1 + e};
Physical Surface("outlet") =
    Surface In BoundingBox{1 + channel - e, -1 - e, -e, 1 + channel + e, 1 + e, 1 + e};
Physical Volume("fluid") = Volume{:};
