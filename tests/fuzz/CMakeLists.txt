option(SLABFLOW_FUZZ "Build the fuzzer of the case and formula parsers; needs clang" OFF)
if(NOT SLABFLOW_FUZZ)
  return()
endif()
if(NOT CMAKE_CXX_COMPILER_ID MATCHES "Clang")
  message(FATAL_ERROR "SLABFLOW_FUZZ needs libFuzzer. Configure with -DCMAKE_CXX_COMPILER=clang++.")
endif()

# The parsers are compiled again, with coverage and sanitizers, and without deal.II.
set(src ${PROJECT_SOURCE_DIR}/src)
file(GLOB parsers CONFIGURE_DEPENDS
     ${src}/formula/*.cpp ${src}/problem/case/file/*.cpp ${src}/problem/case/keys/*.cpp)
add_executable(fuzz_case fuzz_case.cpp ${parsers} ${src}/support/plain_text.cpp
               ${src}/support/suggest.cpp)
target_include_directories(fuzz_case PRIVATE ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(fuzz_case PRIVATE fmt::fmt)
set(sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
target_compile_options(fuzz_case PRIVATE -O1 -gline-tables-only ${sanitizers})
target_link_options(fuzz_case PRIVATE ${sanitizers})
