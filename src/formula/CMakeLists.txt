slabflow_layer(formula USES slabflow_support)

# Neither option changes a value; both let the loops over packs become vector instructions.
set_source_files_properties(kernel.cpp PROPERTIES
  COMPILE_OPTIONS "-fopenmp-simd;-fno-trapping-math")
