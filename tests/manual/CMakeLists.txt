slabflow_python_tests(manual ENVIRONMENT SLABFLOW_CXX=${CMAKE_CXX_COMPILER})
