slabflow_layer(slab)
