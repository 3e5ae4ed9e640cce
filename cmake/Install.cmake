# Installs the libraries, the C header, the command, and package files that find their prefix from where they are.

include(CMakePackageConfigHelpers)

install(PROGRAMS "${nbm_library_dir}/${nbm_soname}" "${nbm_library_dir}/${nbm_link_name}" TYPE LIB)
install(FILES "${nbm_library_dir}/libnbm.a" TYPE LIB)
install(DIRECTORY "${PROJECT_SOURCE_DIR}/include/nbm" TYPE INCLUDE)
install(FILES "${PROJECT_SOURCE_DIR}/LICENSE-MIT" "${PROJECT_SOURCE_DIR}/LICENSE-APACHE" DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/doc/nbm")
if(NBM_COMMAND)
  install(PROGRAMS "${nbm_command}" TYPE BIN)
endif()

set(nbm_package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/nbm")
configure_package_config_file("${CMAKE_CURRENT_LIST_DIR}/nbmConfig.cmake.in" "${PROJECT_BINARY_DIR}/package/nbmConfig.cmake"
  INSTALL_DESTINATION "${nbm_package_dir}"
  PATH_VARS CMAKE_INSTALL_INCLUDEDIR CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_BINDIR)
# A program written against one release works with every later one.
write_basic_package_version_file("${PROJECT_BINARY_DIR}/package/nbmConfigVersion.cmake" COMPATIBILITY AnyNewerVersion)
install(FILES "${PROJECT_BINARY_DIR}/package/nbmConfig.cmake" "${PROJECT_BINARY_DIR}/package/nbmConfigVersion.cmake"
  DESTINATION "${nbm_package_dir}")

file(RELATIVE_PATH nbm_pc_prefix "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_PREFIX}")
file(RELATIVE_PATH nbm_pc_libdir "${CMAKE_INSTALL_PREFIX}" "${CMAKE_INSTALL_FULL_LIBDIR}")
file(RELATIVE_PATH nbm_pc_includedir "${CMAKE_INSTALL_PREFIX}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
string(REGEX REPLACE "/$" "" nbm_pc_prefix "${nbm_pc_prefix}")
list(JOIN nbm_system_libraries " -l" nbm_pc_private)
configure_file("${CMAKE_CURRENT_LIST_DIR}/nbm.pc.in" "${PROJECT_BINARY_DIR}/package/nbm.pc" @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/package/nbm.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
