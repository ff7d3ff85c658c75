slabflow_layer(algebra USES slabflow_support slabflow::dealii Eigen3::Eigen)
target_compile_options(slabflow_algebra PUBLIC -fopenmp-simd)
# The care for infinities in complex products would keep them from vector registers.
set_source_files_properties(fronts.cpp multifrontal.cpp PROPERTIES
                            COMPILE_OPTIONS $<$<CXX_COMPILER_ID:GNU>:-fcx-limited-range>)
