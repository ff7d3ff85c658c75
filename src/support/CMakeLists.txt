slabflow_layer(support USES MPI::MPI_CXX TBB::tbb Threads::Threads ${CMAKE_DL_LIBS})
