slabflow_unit_tests(threads USES slabflow_support TBB::tbb)
