# The analytic solution and its helpers come from tests/fields.
slabflow_unit_tests(report USES analytic_solution)
analytic_output_test(report.page_in_chromium page_test.py)
