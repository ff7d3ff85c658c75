add_executable(formula_speed EXCLUDE_FROM_ALL formula_speed.cpp)
target_link_libraries(formula_speed PRIVATE slabflow_formula)

# What run.py needs.
add_custom_target(benchmarks)
add_dependencies(benchmarks slabflow formula_speed)
