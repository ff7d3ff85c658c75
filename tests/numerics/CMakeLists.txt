slabflow_unit_tests(numerics STARTS_MPI
                             USES slabflow_adapt slabflow_estimate slabflow_goal slabflow_slab
                                  slabflow_problem slabflow_support slabflow::dealii)
