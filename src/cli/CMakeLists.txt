slabflow_layer(cli USES slabflow_output slabflow_adapt slabflow_problem slabflow_support
                        CLI11::CLI11 Threads::Threads)
# Parsing a command line takes no time, but optimising CLI11 does.
set_source_files_properties(options.cpp PROPERTIES
  COMPILE_OPTIONS -O1 COMPILE_DEFINITIONS SLABFLOW_VERSION="${PROJECT_VERSION}")

add_executable(slabflow main.cpp)
target_link_libraries(slabflow PRIVATE slabflow_cli)
set_target_properties(slabflow PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
