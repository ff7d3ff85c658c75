# What `cmake --install` puts in place: the program, its manual and examples, and the library
# for find_package(slabflow).

include(CMakePackageConfigHelpers)

set_target_properties(slabflow PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS slabflow)
install(FILES doc/slabflow.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES src/cli/completion.bash RENAME slabflow
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(DIRECTORY doc DESTINATION ${CMAKE_INSTALL_DOCDIR} PATTERN slabflow.1 EXCLUDE)
install(FILES README.md CITATION.cff LICENSE cmake/copyright DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY input examples DESTINATION ${CMAKE_INSTALL_DATADIR}/slabflow
        REGEX "/(build|output|__pycache__)$" EXCLUDE)

# The layers are static libraries. Users see them as the one target slabflow::slabflow.
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/slabflow)
list(TRANSFORM SLABFLOW_LAYERS PREPEND slabflow_ OUTPUT_VARIABLE layer_targets)
set_target_properties(slabflow_cli PROPERTIES EXPORT_NAME slabflow)
install(TARGETS ${layer_targets} EXPORT slabflowTargets
        ARCHIVE DESTINATION ${CMAKE_INSTALL_LIBDIR}/slabflow
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT slabflowTargets NAMESPACE slabflow:: DESTINATION ${package_folder})
install(FILES include/slabflow/slabflow.h include/slabflow/custom_goal.h
        DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/slabflow)

configure_file(cmake/slabflowConfig.cmake.in slabflowConfig.cmake @ONLY)
write_basic_package_version_file(slabflowConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/slabflowConfig.cmake
              ${PROJECT_BINARY_DIR}/slabflowConfigVersion.cmake cmake/Dependencies.cmake
        DESTINATION ${package_folder})
