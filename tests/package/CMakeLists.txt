# An instrumented build is not one to install.
if(NOT SLABFLOW_SANITIZE)
  slabflow_python_tests(package ENVIRONMENT SLABFLOW_BUILD=${PROJECT_BINARY_DIR}
                        SLABFLOW_CMAKE=${CMAKE_COMMAND} SLABFLOW_CPACK=${CMAKE_CPACK_COMMAND})
  # Both write their list of installed files into the build folder.
  set_tests_properties(package.install package.debian PROPERTIES RESOURCE_LOCK install_manifest)
  set_tests_properties(package.debian PROPERTIES SKIP_REGULAR_EXPRESSION "skipped=")
endif()
