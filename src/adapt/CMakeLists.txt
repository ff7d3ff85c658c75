slabflow_layer(adapt USES slabflow_estimate slabflow_gauge slabflow_goal slabflow_transport
                          slabflow_flow slabflow_slab slabflow_support)
