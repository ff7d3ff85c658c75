slabflow_layer(slab USES slabflow_algebra slabflow_problem slabflow_formula slabflow_support
                         slabflow::dealii)
