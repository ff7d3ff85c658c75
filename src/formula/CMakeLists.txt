slabflow_layer(formula USES slabflow_support)
