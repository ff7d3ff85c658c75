# slabflow_embed(TARGET FUNCTION FILE...) adds `std::string_view FUNCTION()` to TARGET. It returns
# the text files one after the other. FUNCTION is a name with its namespace. At build time, this
# file runs again as the script that writes the source.

if(CMAKE_SCRIPT_MODE_FILE)
  set(text "")
  foreach(file IN LISTS FILES)
    file(READ ${file} content)
    string(APPEND text "${content}")
  endforeach()
  string(REGEX MATCH "^(.+)::([^:]+)$" matched ${FUNCTION})
  file(WRITE ${SOURCE}
    "#include <string_view>\n"
    "namespace ${CMAKE_MATCH_1} {\n"
    "std::string_view ${CMAKE_MATCH_2}() { return R\"embedded(${text})embedded\"; }\n"
    "}\n")
  return()
endif()

function(slabflow_embed target function)
  list(TRANSFORM ARGN PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/ OUTPUT_VARIABLE files)
  string(MAKE_C_IDENTIFIER ${function} name)
  set(source ${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp)
  add_custom_command(OUTPUT ${source}
    COMMAND ${CMAKE_COMMAND} -DFUNCTION=${function} "-DFILES=${files}" -DSOURCE=${source}
            -P ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
    DEPENDS ${files} ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
    COMMENT "Embedding ${function}" VERBATIM)
  target_sources(${target} PRIVATE ${source})
endfunction()
