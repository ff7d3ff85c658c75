slabflow_unit_tests(report USES analytic_solution)
slabflow_python_tests(report ENVIRONMENT WRITE_ANALYTIC=$<TARGET_FILE:write_analytic>)
set_tests_properties(report.page report.goals
                     PROPERTIES SKIP_REGULAR_EXPRESSION "needs chromium or")
