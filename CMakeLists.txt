cmake_minimum_required(VERSION 3.20)

file(STRINGS Cargo.toml nbm_version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" nbm_version "${nbm_version}")
project(nbm VERSION ${nbm_version} DESCRIPTION "Polynomials that almost vanish on measured points" LANGUAGES C)

include(GNUInstallDirs)
string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" nbm_is_top_level)
option(NBM_COMMAND "Build the nbm command" ${nbm_is_top_level})
option(NBM_INSTALL "Install nbm with the rest of the build" ${nbm_is_top_level})

include(cmake/Build.cmake)
if(NBM_INSTALL)
  include(cmake/Install.cmake)
endif()
add_subdirectory(bindings)
