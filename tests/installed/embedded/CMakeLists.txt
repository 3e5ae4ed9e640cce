# A project that builds nbm as part of itself: from the folder NBM_SOURCE, or from the repository NBM_URL.
# OTHER_ARCHIVE is a second Rust archive.
cmake_minimum_required(VERSION 3.20)
project(embedded C)
enable_testing()

if(NBM_URL)
  include(FetchContent)
  FetchContent_Declare(nbm GIT_REPOSITORY "${NBM_URL}" GIT_TAG main)
  FetchContent_MakeAvailable(nbm)
else()
  add_subdirectory("${NBM_SOURCE}" nbm)
endif()

foreach(kind nbm static)
  add_executable(paper_${kind} ../paper.c)
  target_link_libraries(paper_${kind} PRIVATE nbm::${kind} m)
  add_test(NAME paper_${kind} COMMAND paper_${kind})
endforeach()

# Whichever linker sealed the archive, it gives nothing but nbm's functions, and needs nothing of another's.
add_executable(beside_libm ../second_archive/libm.c)
target_link_libraries(beside_libm PRIVATE nbm::static m)
add_executable(second_archive ../second_archive/main.c)
target_link_libraries(second_archive PRIVATE "${OTHER_ARCHIVE}" nbm::static m)
add_test(NAME beside_libm COMMAND beside_libm)
add_test(NAME second_archive COMMAND second_archive)
