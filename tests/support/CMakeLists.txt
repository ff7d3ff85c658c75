# A solution with a closed form, for the tests of the output. closed_form.py is its Python twin.
add_library(analytic_solution STATIC analytic_solution.cpp)
target_link_libraries(analytic_solution PUBLIC slabflow_output slabflow_formula slabflow_support)
add_executable(write_analytic write_analytic.cpp)
target_link_libraries(write_analytic PRIVATE analytic_solution)
