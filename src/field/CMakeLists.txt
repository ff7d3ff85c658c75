slabflow_layer(field USES slabflow_mesh slabflow_basis slabflow_algebra slabflow_problem
                          slabflow_formula slabflow_support slabflow::dealii)
