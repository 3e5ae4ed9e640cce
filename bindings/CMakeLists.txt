# Clients of the C header or the command alone.

if(NBM_INSTALL)
  install(DIRECTORY cpp/include/nbm TYPE INCLUDE)
  install(FILES cocoa5/nbm.cpkg5 DESTINATION "${CMAKE_INSTALL_DATADIR}/nbm/cocoa5")
  add_subdirectory(macaulay2)
endif()

# Set by scikit-build-core, when pip builds the wheel.
if(SKBUILD)
  add_subdirectory(python)
endif()

option(NBM_SINGULAR "Build the Singular module, if Singular is found" ${nbm_is_top_level})
if(NBM_SINGULAR)
  add_subdirectory(singular)
endif()
