# A project that builds nbm as part of itself: from the folder NBM_SOURCE, or from the repository NBM_URL.
cmake_minimum_required(VERSION 3.20)
project(embedded C)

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
  add_custom_command(TARGET paper_${kind} POST_BUILD COMMAND paper_${kind})
endforeach()
