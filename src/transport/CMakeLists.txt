slabflow_layer(transport)
