add_executable(faulty_slabflow faulty_slabflow.cpp)
target_link_libraries(faulty_slabflow PRIVATE slabflow_cli)

slabflow_python_tests(cli ENVIRONMENT SLABFLOW_FAULTY=$<TARGET_FILE:faulty_slabflow>)
