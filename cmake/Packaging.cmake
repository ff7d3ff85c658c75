# The Debian package, made by `cpack` in the build folder.

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The slabflow developers")
set(CPACK_PACKAGE_DESCRIPTION
"slabflow solves unsteady Stokes flow coupled to convection, diffusion and
reaction, in 2D and 3D. It refines in space and time until a chosen quantity
is known to a chosen tolerance.

The source is under the LGPL, version 2.1 or later. The program falls under
the GPL, because it is linked with UMFPACK, p4est and Gmsh.")
set(CPACK_STRIP_FILES ON)

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Beyond the linked libraries: mpirun, and a BLAS several times faster than Debian's default.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "openmpi-bin, libopenblas0-pthread")
# For viewing and meshing, and for building against the library.
string(JOIN ", " CPACK_DEBIAN_PACKAGE_SUGGESTS
       paraview gmsh bash-completion cmake g++ libdeal.ii-dev libcli11-dev libeigen3-dev libfmt-dev
       libtbb-dev nlohmann-json3-dev zlib1g-dev)

include(CPack)
