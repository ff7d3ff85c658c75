list(JOIN SLABFLOW_LAYERS "," layers)
slabflow_python_tests(layers ENVIRONMENT SLABFLOW_LAYERS=${layers})
