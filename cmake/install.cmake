include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/fission)
set_target_properties(fission_core PROPERTIES EXPORT_NAME fission)
install(TARGETS fission_core EXPORT fission-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY core/include/fission TYPE INCLUDE)
install(EXPORT fission-targets NAMESPACE fission:: DESTINATION ${config_folder})
# Every release keeps the programs of earlier ones working.
write_basic_package_version_file(fission-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/fission-config.cmake ${PROJECT_BINARY_DIR}/fission-config-version.cmake
        DESTINATION ${config_folder})

if(FISSION_PROGRAM)
  install(TARGETS fission)
endif()
# Together, so that the manual's links hold. The program's --help looks for the examples here.
install(FILES README.md LICENSE DESTINATION share/fission)
install(DIRECTORY docs examples DESTINATION share/fission PATTERN __pycache__ EXCLUDE)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The fission authors")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Honest confidence intervals after the data have chosen the model")
set(CPACK_PACKAGE_DESCRIPTION "The fission program, and its C++ library with headers.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
include(CPack)
