# slabflow_layer(NAME [USES library...]) builds the current folder as slabflow_NAME.
function(slabflow_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 layer "" "" "USES")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  add_library(slabflow_${name} STATIC ${sources})
  target_include_directories(slabflow_${name}
                             PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
  target_link_libraries(slabflow_${name} PUBLIC fmt::fmt PRIVATE ${layer_USES})
  if(SLABFLOW_WERROR)
    target_compile_options(slabflow_${name} PRIVATE -Werror)
  endif()
endfunction()
