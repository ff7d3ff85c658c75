slabflow_layer(problem USES slabflow_formula slabflow_support slabflow::dealii)
