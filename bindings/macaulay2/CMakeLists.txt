# The package AlmostVanishing, in the folder where Macaulay2 looks under a prefix.

set(nbm_macaulay2_dir "${CMAKE_INSTALL_DATADIR}/Macaulay2")
file(RELATIVE_PATH NBM_COMMAND_FROM_HERE
  "${CMAKE_INSTALL_FULL_DATADIR}/Macaulay2/AlmostVanishing" "${CMAKE_INSTALL_FULL_BINDIR}/nbm")
foreach(file .m2 /command.m2 /documentation.m2 /tests.m2)
  configure_file(AlmostVanishing${file} package/AlmostVanishing${file} @ONLY)
endforeach()
install(DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/package/" DESTINATION "${nbm_macaulay2_dir}")
