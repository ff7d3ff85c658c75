# slabflow_unit_tests(NAME [STARTS_MPI] [USES library...]) builds the current folder as test_NAME.
function(slabflow_unit_tests name)
  cmake_parse_arguments(PARSE_ARGV 1 suite "STARTS_MPI" "" "USES")
  set(properties)
  if(SLABFLOW_SANITIZE AND suite_STARTS_MPI)
    set(properties PROPERTIES ENVIRONMENT ASAN_OPTIONS=detect_leaks=0)  # as for the Python tests
  endif()
  file(GLOB sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/*.cpp)
  add_executable(test_${name} ${sources})
  target_compile_options(test_${name} PRIVATE -O0)
  target_include_directories(test_${name} PRIVATE ${PROJECT_SOURCE_DIR}/tests/support)
  target_link_libraries(test_${name} PRIVATE ${suite_USES} GTest::gmock GTest::gtest_main)
  gtest_discover_tests(test_${name} TEST_PREFIX ${name}. DISCOVERY_MODE PRE_TEST
                       DISCOVERY_TIMEOUT 120 NO_PRETTY_VALUES
                       WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} ${properties})
endfunction()

# slabflow_python_tests(NAME [ENVIRONMENT variable=value...]) makes each test_X.py of the current
# folder the test NAME.X. Such a test may import tests/support/runner.py.
function(slabflow_python_tests name)
  cmake_parse_arguments(PARSE_ARGV 1 suite "" "" "ENVIRONMENT")
  # Debian's own Python comes first, since it sees the python3-* packages.
  find_program(SLABFLOW_PYTHON python3 HINTS /usr/bin REQUIRED)
  set(environment SLABFLOW=$<TARGET_FILE:slabflow> SLABFLOW_MPIEXEC=${MPIEXEC_EXECUTABLE}
      PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/support PYTHONDONTWRITEBYTECODE=1 ${suite_ENVIRONMENT})
  if(SLABFLOW_SANITIZE)
    # Open MPI frees little of what it allocates.
    list(APPEND environment SLABFLOW_SANITIZE=${SLABFLOW_SANITIZE} ASAN_OPTIONS=detect_leaks=0)
  endif()
  file(GLOB scripts CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/test_*.py)
  foreach(script IN LISTS scripts)
    string(REGEX REPLACE "^.*/test_([^/]*)\\.py$" "\\1" subject ${script})
    add_test(NAME ${name}.${subject} COMMAND ${SLABFLOW_PYTHON} ${script} --verbose
             WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    set_tests_properties(${name}.${subject} PROPERTIES ENVIRONMENT "${environment}")
  endforeach()
endfunction()
