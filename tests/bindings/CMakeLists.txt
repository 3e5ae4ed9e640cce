# Tests of the bindings as a user meets them: against an installed prefix, in the real hosts.
#
#     cmake -S tests/bindings -B build/bindings-tests -DCMAKE_PREFIX_PATH=PREFIX
#     cmake --build build/bindings-tests && ctest --test-dir build/bindings-tests
#
# CoCoA has no Debian package. Name it with -DNBM_COCOALIB_DIR=PREFIX and -DNBM_COCOA5=INTERPRETER, or its
# tests are reported as skipped. So is the one that needs pdflatex. Everything else is required.

cmake_minimum_required(VERSION 3.23)
project(nbm_bindings_tests LANGUAGES CXX)
enable_testing()

get_filename_component(root "${PROJECT_SOURCE_DIR}/../.." ABSOLUTE)
list(APPEND CMAKE_MODULE_PATH "${root}/cmake")
find_package(nbm REQUIRED)
find_package(Threads REQUIRED)
find_package(CoCoALib)
if(NBM_COCOALIB_DIR AND NOT CoCoALib_FOUND)
  message(FATAL_ERROR "NBM_COCOALIB_DIR is set, but ${NBM_COCOALIB_DIR} has no CoCoALib.")
endif()
find_library(GMP_LIBRARY gmp REQUIRED)
find_library(GMPXX_LIBRARY gmpxx REQUIRED)
find_program(NBM_VALGRIND valgrind REQUIRED)
find_program(NBM_TMUX tmux REQUIRED)
find_program(NBM_SINGULAR_PROGRAM Singular REQUIRED)
find_program(NBM_MACAULAY2 M2 REQUIRED)
find_program(NBM_PDFLATEX pdflatex)
find_program(NBM_COCOA5 cocoa5 DOC "The CoCoA-5 interpreter")

get_target_property(command nbm::command IMPORTED_LOCATION)
get_filename_component(singular_dir "${nbm_DIR}/../../nbm/singular" ABSOLUTE)
get_filename_component(cocoa5_package "${command}/../../share/nbm/cocoa5/nbm.cpkg5" ABSOLUTE)
get_filename_component(macaulay2_dir "${command}/../../share/Macaulay2" ABSOLUTE)

set(CMAKE_CXX_STANDARD 14)
set(CMAKE_CXX_EXTENSIONS OFF)
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Werror)
# Otherwise our own headers would be system headers, and their warnings hidden.
set_target_properties(nbm::nbm nbm::static PROPERTIES IMPORTED_NO_SYSTEM ON)

function(program name source)
  add_executable(${name} "${source}")
  target_link_libraries(${name} PRIVATE ${ARGN})
endfunction()

# check(NAME [NEEDS VARIABLE] COMMAND ...) runs in its own folder, or is skipped if the variable is false.
function(check name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" NEEDS COMMAND)
  if(arg_NEEDS AND NOT ${arg_NEEDS})
    set(arg_COMMAND sh -c "echo 'Skipped, for want of ${arg_NEEDS}.' && exit 77")
  endif()
  file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/work/${name}")
  add_test(NAME ${name} COMMAND ${arg_COMMAND} WORKING_DIRECTORY "${PROJECT_BINARY_DIR}/work/${name}")
  set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 600
    ENVIRONMENT "SINGULARPATH=${singular_dir};NBM_COMMAND=${command}")
endfunction()

# guide(NAME PAGE EXAMPLE [NEEDS VARIABLE] COMMAND ...): the page shows the example, and what it prints.
function(guide name page example)
  cmake_parse_arguments(PARSE_ARGV 3 arg "" NEEDS COMMAND)
  set(shows sh "${PROJECT_SOURCE_DIR}/guide.sh" "${root}/docs/${page}")
  check(guide.${name}.text COMMAND ${shows} cat "${root}/examples/${example}")
  check(guide.${name}.output NEEDS ${arg_NEEDS} COMMAND ${shows} ${arg_COMMAND})
endfunction()

set(here "${PROJECT_SOURCE_DIR}")
set(judge sh "${here}/judge.sh")
set(valgrind "${NBM_VALGRIND}" -q --error-exitcode=1 --leak-check=full)
set(singular "${NBM_SINGULAR_PROGRAM}" -q --no-rc --no-tty)
set(cocoa5 "${NBM_COCOA5}" --no-preamble --no-prompt --no-readline)

program(cpp_results cpp/results.cpp nbm::nbm)
program(cpp_callbacks cpp/callbacks.cpp nbm::static Threads::Threads)
program(cpp_gmp cpp/gmp.cpp nbm::nbm "${GMPXX_LIBRARY}" "${GMP_LIBRARY}")
program(cpp_measurements cpp/measurements.cpp nbm::nbm)
foreach(name results callbacks gmp)
  check(cpp.${name} COMMAND $<TARGET_FILE:cpp_${name}>)
  check(cpp.${name}.valgrind COMMAND ${valgrind} $<TARGET_FILE:cpp_${name}>)
endforeach()
check(cpp.measurements COMMAND $<TARGET_FILE:cpp_measurements>)
program(cpp_example "${root}/examples/cpp/line.cpp" nbm::nbm)
set_target_properties(cpp_example PROPERTIES CXX_STANDARD 20)
guide(cpp cpp.md cpp/line.cpp COMMAND $<TARGET_FILE:cpp_example>)

foreach(name orderings fields procedures measurements errors memory)
  check(singular.${name}
    COMMAND ${judge} ${singular} "${here}/singular/check.sing" "${here}/singular/${name}.sing")
endforeach()
check(singular.help COMMAND sh "${here}/singular/help.sh" ${nbm_VERSION} ${singular})
check(singular.interrupt COMMAND sh "${here}/singular/interrupt.sh" "${NBM_TMUX}" "${NBM_SINGULAR_PROGRAM}")
guide(singular singular.md singular/line.sing COMMAND ${singular} "${root}/examples/singular/line.sing")

program(frozen ../abi/frozen.cpp nbm::nbm)
check(frozen.cpp COMMAND $<TARGET_FILE:frozen>)
check(frozen.singular COMMAND ${singular} "${here}/../abi/frozen.sing")
set_tests_properties(frozen.singular PROPERTIES PASS_REGULAR_EXPRESSION "^as in the first release\n$")

if(CoCoALib_FOUND)
  program(cocoalib cocoa/library.cpp nbm::nbm CoCoALib::CoCoALib)
  program(cocoalib_example "${root}/examples/cocoa/line.cpp" nbm::static CoCoALib::CoCoALib)
endif()
check(cocoalib NEEDS CoCoALib_FOUND COMMAND $<TARGET_FILE:cocoalib>)
check(cocoalib.valgrind NEEDS CoCoALib_FOUND COMMAND ${valgrind} $<TARGET_FILE:cocoalib> --no-sweep)
guide(cocoalib cocoa.md cocoa/line.cpp NEEDS CoCoALib_FOUND COMMAND $<TARGET_FILE:cocoalib_example>)
check(cocoa5 NEEDS NBM_COCOA5 COMMAND sh "${here}/cocoa/package.sh" "${cocoa5_package}" ${cocoa5})
guide(cocoa5 cocoa.md cocoa/line.cocoa5 NEEDS NBM_COCOA5
  COMMAND ${cocoa5} --enable-system-cmd "${cocoa5_package}" "${root}/examples/cocoa/line.cocoa5")

check(macaulay2.package COMMAND "${NBM_MACAULAY2}" --script "${here}/macaulay2/package.m2" "${macaulay2_dir}")
check(macaulay2.errors COMMAND sh "${here}/macaulay2/errors.sh" "${NBM_MACAULAY2}" "${macaulay2_dir}")
guide(macaulay2 macaulay2.md macaulay2/parabola.m2 COMMAND "${NBM_MACAULAY2}" -q --silent --stop
  -e "path = prepend(\"${macaulay2_dir}/\", path)" -e "load \"${root}/examples/macaulay2/parabola.m2\"" -e "exit 0")

program(write_script formats/write_script.cpp nbm::nbm "${GMPXX_LIBRARY}" "${GMP_LIBRARY}")
set(read_back sh "${here}/formats/read_back.sh" $<TARGET_FILE:write_script>)
check(format.singular COMMAND ${read_back} singular ${singular})
check(format.macaulay2 COMMAND ${read_back} macaulay2 "${NBM_MACAULAY2}" --script)
check(format.cocoa NEEDS NBM_COCOA5 COMMAND ${read_back} cocoa ${cocoa5})
check(format.latex COMMAND sh "${here}/formats/latex.sh" $<TARGET_FILE:write_script>)
check(format.latex.typeset NEEDS NBM_PDFLATEX
  COMMAND sh "${here}/formats/latex.sh" $<TARGET_FILE:write_script> "${NBM_PDFLATEX}")
