slabflow_layer(mesh USES slabflow_basis slabflow_algebra slabflow_problem slabflow_support
                         slabflow::dealii)
