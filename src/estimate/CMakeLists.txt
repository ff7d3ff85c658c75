slabflow_layer(estimate)
