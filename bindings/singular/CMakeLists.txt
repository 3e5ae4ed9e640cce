# nbm.lib and its module. They share a folder, in the build tree and installed, which goes on SINGULARPATH.

find_package(PkgConfig QUIET)
if(PKG_CONFIG_FOUND)
  pkg_check_modules(nbm_singular QUIET Singular)
endif()
if(NOT nbm_singular_FOUND)
  message(STATUS "nbm: no Singular module, because pkg-config or Singular's headers were not found")
  return()
endif()

include(CheckLanguage)
check_language(CXX)
if(NOT CMAKE_CXX_COMPILER)
  message(STATUS "nbm: no Singular module, because no C++ compiler was found")
  return()
endif()
enable_language(CXX)
message(STATUS "nbm: building the module for Singular ${nbm_singular_VERSION}")

add_library(nbm_singular MODULE arguments.cpp basering.cpp held.cpp module.cpp)
set_target_properties(nbm_singular PROPERTIES
  OUTPUT_NAME nbmcore PREFIX "" SUFFIX .so LIBRARY_OUTPUT_DIRECTORY "$<1:${CMAKE_CURRENT_BINARY_DIR}>"
  CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
target_compile_features(nbm_singular PRIVATE cxx_std_14)
target_compile_definitions(nbm_singular PRIVATE DYNAMIC_VERSION)
# With no build type, cargo still optimises, so this should too.
target_compile_options(nbm_singular PRIVATE $<$<CONFIG:>:-O2>)
# Singular's symbols come from the process that loads the module: a second copy would have its own state.
target_include_directories(nbm_singular SYSTEM PRIVATE ${nbm_singular_INCLUDE_DIRS})
target_compile_options(nbm_singular PRIVATE ${nbm_singular_CFLAGS_OTHER})
target_link_libraries(nbm_singular PRIVATE nbm::static)
if(APPLE)
  target_link_options(nbm_singular PRIVATE LINKER:-undefined,dynamic_lookup)
else()
  target_link_options(nbm_singular PRIVATE LINKER:--exclude-libs,ALL)
endif()
# Not configure_file, which would take Singular's own @ for a variable's.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS nbm.lib)
file(READ nbm.lib nbm_library)
string(REPLACE "NBM_VERSION" "${PROJECT_VERSION}" nbm_library "${nbm_library}")
file(WRITE "${CMAKE_CURRENT_BINARY_DIR}/nbm.lib" "${nbm_library}")

if(NBM_INSTALL)
  install(TARGETS nbm_singular DESTINATION "${CMAKE_INSTALL_LIBDIR}/nbm/singular")
  install(FILES "${CMAKE_CURRENT_BINARY_DIR}/nbm.lib" DESTINATION "${CMAKE_INSTALL_LIBDIR}/nbm/singular")
endif()
