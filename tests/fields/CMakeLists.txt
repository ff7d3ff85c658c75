slabflow_unit_tests(fields USES analytic_solution)
slabflow_python_tests(fields ENVIRONMENT WRITE_ANALYTIC=$<TARGET_FILE:write_analytic>)
