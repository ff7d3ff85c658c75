slabflow_layer(algebra)
