slabflow_layer(goal)
