# The programs that time the benchmark's peers, for each peer that is installed.
cmake_minimum_required(VERSION 3.20)
project(nbm_peers CXX)
set(CMAKE_CXX_STANDARD 14)
set(CMAKE_BUILD_TYPE Release)
add_compile_options(-Wall -Wextra -Werror)
list(APPEND CMAKE_MODULE_PATH "${PROJECT_SOURCE_DIR}/../../cmake")

find_package(LAPACK)
if(LAPACK_FOUND)
  add_executable(lapack lapack.cpp)
  target_link_libraries(lapack PRIVATE LAPACK::LAPACK)
endif()

find_package(CoCoALib)
if(CoCoALib_FOUND)
  add_executable(cocoalib cocoalib.cpp)
  target_link_libraries(cocoalib PRIVATE CoCoALib::CoCoALib)
endif()
