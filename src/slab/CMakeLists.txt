slabflow_layer(slab USES slabflow_form slabflow_field slabflow_mesh slabflow_basis slabflow_algebra
                         slabflow_support)
