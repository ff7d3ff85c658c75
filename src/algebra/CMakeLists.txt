slabflow_layer(algebra USES slabflow_support slabflow::dealii Eigen3::Eigen)
target_compile_options(slabflow_algebra PUBLIC -fopenmp-simd)
