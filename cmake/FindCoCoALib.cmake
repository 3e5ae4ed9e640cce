# Finds CoCoALib, which has no CMake or pkg-config file of its own.
#
# NBM_COCOALIB_DIR is a prefix with include/CoCoA and lib/libcocoa.a. If empty, the usual places are tried.
# Sets CoCoALib_FOUND, and defines CoCoALib::CoCoALib, which brings GMP and C++14.

set(NBM_COCOALIB_DIR "" CACHE PATH "A prefix with include/CoCoA and lib/libcocoa.a")

# Results are not kept in the cache, so that a new prefix takes effect.
unset(CoCoALib_INCLUDE_DIR CACHE)
unset(CoCoALib_LIBRARY CACHE)
if(NBM_COCOALIB_DIR)
  find_path(CoCoALib_INCLUDE_DIR CoCoA/library.H PATHS "${NBM_COCOALIB_DIR}/include" NO_DEFAULT_PATH)
  find_library(CoCoALib_LIBRARY cocoa PATHS "${NBM_COCOALIB_DIR}/lib" NO_DEFAULT_PATH)
else()
  find_path(CoCoALib_INCLUDE_DIR CoCoA/library.H)
  find_library(CoCoALib_LIBRARY cocoa)
endif()
find_path(CoCoALib_GMP_INCLUDE_DIR gmp.h)
find_library(CoCoALib_GMP_LIBRARY gmp)
mark_as_advanced(CoCoALib_INCLUDE_DIR CoCoALib_LIBRARY CoCoALib_GMP_INCLUDE_DIR CoCoALib_GMP_LIBRARY)

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(CoCoALib
  REQUIRED_VARS CoCoALib_LIBRARY CoCoALib_INCLUDE_DIR CoCoALib_GMP_LIBRARY CoCoALib_GMP_INCLUDE_DIR)

if(CoCoALib_FOUND AND NOT TARGET CoCoALib::CoCoALib)
  add_library(CoCoALib::CoCoALib UNKNOWN IMPORTED)
  set_target_properties(CoCoALib::CoCoALib PROPERTIES
    IMPORTED_LOCATION "${CoCoALib_LIBRARY}"
    INTERFACE_INCLUDE_DIRECTORIES "${CoCoALib_INCLUDE_DIR};${CoCoALib_GMP_INCLUDE_DIR}"
    INTERFACE_LINK_LIBRARIES "${CoCoALib_GMP_LIBRARY}"
    INTERFACE_COMPILE_FEATURES cxx_std_14)
endif()
