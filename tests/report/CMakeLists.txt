slabflow_unit_tests(report USES analytic_solution)
slabflow_python_tests(report ENVIRONMENT WRITE_ANALYTIC=$<TARGET_FILE:write_analytic>)
