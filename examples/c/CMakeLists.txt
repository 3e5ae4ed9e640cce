cmake_minimum_required(VERSION 3.20)
project(line C)
find_package(nbm 1.0 REQUIRED)
add_executable(line line.c)
target_link_libraries(line PRIVATE nbm::nbm) # or nbm::static
