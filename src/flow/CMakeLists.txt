slabflow_layer(flow)
