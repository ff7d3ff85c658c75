cmake_minimum_required(VERSION 3.21)
project(slabflow VERSION 1.0.0 LANGUAGES C CXX
        DESCRIPTION "Goal-oriented space-time adaptive solver for coupled flow and transport")

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(GNUInstallDirs)
include(CTest)
include(CompilerOptions)
include(Dependencies)
include(Layers)

# A folder uses only those before it; tests/layers checks the includes against this list.
set(SLABFLOW_LAYERS
    support formula problem algebra basis mesh field form slab flow transport goal gauge estimate
    adapt output cli)
foreach(layer IN LISTS SLABFLOW_LAYERS)
  add_subdirectory(src/${layer})
endforeach()

add_subdirectory(bench)

include(Install)
include(Packaging)

if(BUILD_TESTING)
  add_subdirectory(tests)
endif()
