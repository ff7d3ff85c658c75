find_package(muparser REQUIRED)
slabflow_unit_tests(formula USES slabflow_formula slabflow_support muparser::muparser)
