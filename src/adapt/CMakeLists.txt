slabflow_layer(adapt)
