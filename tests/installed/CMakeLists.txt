# C programs against an installed nbm. tests/run copies this folder out of the checkout, with ../abi, the
# README and the C example, and points it at a prefix that has been moved.
cmake_minimum_required(VERSION 3.20)
project(nbm_installed_tests C)
enable_testing()

find_package(nbm 1.0 REQUIRED)
find_package(Threads REQUIRED)
find_program(VALGRIND valgrind REQUIRED)
find_program(RUSTC rustc REQUIRED)
set(CMAKE_C_STANDARD 99)
set(CMAKE_C_EXTENSIONS OFF)
add_compile_options(-g -pedantic -Wall -Wextra -Werror)
set(valgrind "${VALGRIND}" -q --error-exitcode=9 --leak-check=full --errors-for-leak-kinds=definite,indirect,possible)

# A program that runs as it is, and again under valgrind unless NATIVE.
function(program name source library)
  cmake_parse_arguments(PARSE_ARGV 3 option NATIVE "" ARGUMENTS)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE ${library} m Threads::Threads ${CMAKE_DL_LIBS})
  add_test(NAME ${name} COMMAND ${name} ${option_ARGUMENTS})
  if(NOT option_NATIVE)
    add_test(NAME ${name}_valgrind COMMAND ${valgrind} $<TARGET_FILE:${name}> ${option_ARGUMENTS})
  endif()
endfunction()

program(paper_shared paper.c nbm::nbm)
program(paper_static paper.c nbm::static)
foreach(name bad_input cancel discovery laws rules threads memory locale)
  program(${name} ${name}.c nbm::nbm)
endforeach()
# Valgrind emulates neither rounding modes nor a cap on the address space.
program(float_environment float_environment.c nbm::nbm NATIVE)
add_test(NAME memory_setrlimit COMMAND memory setrlimit)
add_test(NAME threads_setrlimit COMMAND threads setrlimit)
program(reload reload.c "" ARGUMENTS $<TARGET_FILE:nbm::nbm>)
target_include_directories(reload PRIVATE $<TARGET_PROPERTY:nbm::nbm,INTERFACE_INCLUDE_DIRECTORIES>)

execute_process(COMMAND localedef -i de_DE -f UTF-8 "${PROJECT_BINARY_DIR}/de_DE.UTF-8" COMMAND_ERROR_IS_FATAL ANY)
set_tests_properties(locale locale_valgrind PROPERTIES ENVIRONMENT "LOCPATH=${PROJECT_BINARY_DIR}")
set_property(TEST locale_valgrind APPEND PROPERTY ENVIRONMENT "VALGRIND_OPTS=--suppressions=${PROJECT_SOURCE_DIR}/glibc.supp")

add_custom_command(OUTPUT libother.a DEPENDS second_archive/other.rs
  COMMAND "${RUSTC}" --edition 2024 -D warnings -O -C lto --crate-type staticlib "${PROJECT_SOURCE_DIR}/second_archive/other.rs")
program(second_archive "second_archive/main.c;libother.a" "nbm::static;${PROJECT_BINARY_DIR}/libother.a")
program(beside_libm second_archive/libm.c nbm::static)

add_subdirectory(../example example)
add_test(NAME example COMMAND line)
set_tests_properties(example PROPERTIES PASS_REGULAR_EXPRESSION "^x - 41/20\\*y \\+ 16/15\ny\\^3 - 6\\*y\\^2 \\+ 11\\*y - 6\n$")

file(READ ../README.md readme)
string(REGEX MATCH "```c\n([^`]*)```" readme "${readme}")
file(WRITE "${PROJECT_BINARY_DIR}/readme.inc" "${CMAKE_MATCH_1}")
program(readme readme.c nbm::nbm NATIVE)
target_include_directories(readme PRIVATE "${PROJECT_BINARY_DIR}")
set_tests_properties(readme PROPERTIES PASS_REGULAR_EXPRESSION "^x\\^2 \\+ y\\^2 - 4\n$")

set(libdir $<TARGET_FILE_DIR:nbm::nbm>)
add_test(NAME pkg_config COMMAND sh "${PROJECT_SOURCE_DIR}/pkg_config.sh" ${libdir} ${valgrind})
add_test(NAME symbols COMMAND sh "${PROJECT_SOURCE_DIR}/symbols.sh" ${libdir}
  $<TARGET_PROPERTY:nbm::nbm,INTERFACE_INCLUDE_DIRECTORIES>/nbm/nbm.h "${PROJECT_SOURCE_DIR}/../abi/symbols.txt")

# The first release's program and header, on today's library.
program(frozen ../abi/frozen.c $<TARGET_LINKER_FILE:nbm::nbm>)
set_target_properties(frozen PROPERTIES BUILD_RPATH ${libdir})
