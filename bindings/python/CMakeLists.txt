# The compiled parts of the wheel. pyproject.toml has the rest.

add_library(nbm_watch MODULE watch.c)
set_target_properties(nbm_watch PROPERTIES SUFFIX .so)
target_include_directories(nbm_watch PRIVATE "${PROJECT_SOURCE_DIR}/include")

install(TARGETS nbm_watch DESTINATION nbm)
install(PROGRAMS "${nbm_library_dir}/${nbm_soname}" DESTINATION nbm RENAME libnbm.so)
install(PROGRAMS "${nbm_command}" DESTINATION "${SKBUILD_SCRIPTS_DIR}")
