// A channel of 4 by 1 with three round posts. After a change, make the mesh again:
//   gmsh -2 obstacles.geo

size = 0.6;        // of the triangles at the channel's corners
post_size = 0.25;  // and on the posts

Point(1) = {0, 0, 0, size};
Point(2) = {4, 0, 0, size};
Point(3) = {4, 1, 0, size};
Point(4) = {0, 1, 0, size};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};
Curve Loop(1) = {1:4};

// The centres recur in obstacles.prm, which makes the posts exactly round.
x[] = {1.0, 1.8, 2.6};
y[] = {0.4, 0.62, 0.42};
radius[] = {0.16, 0.14, 0.18};

// Post i has the centre n = 10 (i + 1), and the four arcs n + 1 to n + 4.
For i In {0:2}
  n = 10 * (i + 1);
  Point(n) = {x[i], y[i], 0};
  For k In {1:4}
    Point(n + k) = {x[i] + radius[i] * Cos(k * Pi/2), y[i] + radius[i] * Sin(k * Pi/2), 0, post_size};
  EndFor
  For k In {1:4}
    Circle(n + k) = {n + k, n, n + k % 4 + 1};
  EndFor
  Curve Loop(n) = {n + 1 : n + 4};
EndFor

Plane Surface(1) = {1, 10, 20, 30};

// The case file uses these names. Gmsh saves only what is in a group, so the fluid needs one too.
Physical Curve("inlet") = {4};
Physical Curve("outlet") = {2};
Physical Curve("walls") = {1, 3};
Physical Curve("first post") = {11:14};
Physical Curve("second post") = {21:24};
Physical Curve("third post") = {31:34};
Physical Surface("fluid") = {1};
