# The libraries that slabflow builds on.

find_package(deal.II 9.4 QUIET HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
if(NOT deal.II_FOUND)
  message(FATAL_ERROR "deal.II 9.4 was not found. Run ./dev build, or set DEAL_II_DIR.")
endif()
foreach(feature MPI P4EST TRILINOS UMFPACK TBB)
  if(NOT DEAL_II_WITH_${feature})
    message(FATAL_ERROR "slabflow needs a deal.II that was built with DEAL_II_WITH_${feature}=ON.")
  endif()
endforeach()

# deal.II's own target would bring its compiler flags, -g among them, which double a build's time.
option(SLABFLOW_DEAL_II_DEBUG "Link deal.II's debug library, with its assertions" OFF)
if(SLABFLOW_DEAL_II_DEBUG)
  set(deal_ii_build DEBUG)
else()
  set(deal_ii_build RELEASE)
endif()
add_library(slabflow::dealii INTERFACE IMPORTED)
target_include_directories(slabflow::dealii INTERFACE ${DEAL_II_INCLUDE_DIRS})
target_compile_definitions(slabflow::dealii INTERFACE
  ${DEAL_II_USER_DEFINITIONS} ${DEAL_II_USER_DEFINITIONS_${deal_ii_build}} OMPI_SKIP_MPICXX)
target_link_libraries(slabflow::dealii INTERFACE ${DEAL_II_LIBRARIES_${deal_ii_build}})

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(Threads REQUIRED)
find_package(TBB REQUIRED)
find_package(fmt REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(nlohmann_json 3 REQUIRED)
find_package(ZLIB REQUIRED)
find_package(CLI11 2 REQUIRED)
