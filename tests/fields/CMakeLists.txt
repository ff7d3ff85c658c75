add_library(analytic_solution STATIC analytic/analytic_solution.cpp)
target_include_directories(analytic_solution PUBLIC analytic)
target_link_libraries(analytic_solution PUBLIC slabflow_output slabflow_formula slabflow_support)
add_executable(write_analytic analytic/write_analytic.cpp)
target_link_libraries(write_analytic PRIVATE analytic_solution)

slabflow_unit_tests(fields USES analytic_solution)

# The system's Python is the one that sees the system's VTK.
find_program(SLABFLOW_SYSTEM_PYTHON python3 HINTS /usr/bin REQUIRED)

# analytic_output_test(NAME SCRIPT) runs a Python test that uses analytic/closed_form.py.
function(analytic_output_test name script)
  add_test(NAME ${name}
    COMMAND ${CMAKE_COMMAND} -E env WRITE_ANALYTIC=$<TARGET_FILE:write_analytic>
            SLABFLOW_MPIEXEC=${MPIEXEC_EXECUTABLE}
            PYTHONPATH=${CMAKE_CURRENT_FUNCTION_LIST_DIR}/analytic:${PROJECT_SOURCE_DIR}/tests/support
            ${SLABFLOW_SYSTEM_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/${script})
  set_tests_properties(${name} PROPERTIES TIMEOUT 600)
endfunction()

analytic_output_test(fields.read_back_by_vtk read_back_test.py)
