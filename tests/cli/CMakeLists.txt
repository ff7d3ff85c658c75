add_executable(faulty_slabflow faulty_slabflow.cpp)
target_link_libraries(faulty_slabflow PRIVATE slabflow_cli)
add_library(call_log MODULE call_log.cpp)
target_link_libraries(call_log PRIVATE ${CMAKE_DL_LIBS})

slabflow_python_tests(cli ENVIRONMENT SLABFLOW_FAULTY=$<TARGET_FILE:faulty_slabflow>
                                      SLABFLOW_CALL_LOG=$<TARGET_FILE:call_log>)
