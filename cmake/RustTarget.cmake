# Makes cargo build for the system that CMake builds for. Sets nbm_triple, nbm_cargo_flags and nbm_cargo_environment.

set(NBM_RUST_TARGET "" CACHE STRING "Rust's target triple, for cross-compiling")
set(nbm_triple "${NBM_RUST_TARGET}")
if(NOT nbm_triple)
  set(nbm_triple "$ENV{CARGO_BUILD_TARGET}")
endif()

if(NOT nbm_triple)
  execute_process(COMMAND "${NBM_CARGO}" -vV OUTPUT_VARIABLE nbm_host COMMAND_ERROR_IS_FATAL ANY)
  string(REGEX REPLACE ".*\nhost: ([^\n]*).*" "\\1" nbm_host "${nbm_host}")
  string(REPLACE arm64 aarch64 nbm_architecture "${CMAKE_OSX_ARCHITECTURES}")
  # A cross compiler or -m32 can be given without telling CMake that it is cross-compiling.
  if(CMAKE_C_LIBRARY_ARCHITECTURE MATCHES "^(x86_64|aarch64|riscv64|powerpc64le|s390x)-")
    set(nbm_architecture "${CMAKE_MATCH_1}")
  endif()
  if(CMAKE_CROSSCOMPILING OR NOT nbm_host MATCHES "^${nbm_architecture}" OR (CMAKE_SIZEOF_VOID_P EQUAL 4 AND nbm_host MATCHES "64"))
    message(FATAL_ERROR "This build is for another system than ${nbm_host}, which cargo would build for. "
      "Set NBM_RUST_TARGET to its triple, such as aarch64-unknown-linux-gnu; `rustc --print target-list` has them all.")
  endif()
  set(nbm_triple "${nbm_host}")
  return()
endif()

list(APPEND nbm_cargo_flags --target "${nbm_triple}")
string(MAKE_C_IDENTIFIER "CARGO_TARGET_${nbm_triple}_LINKER" nbm_linker_variable)
string(TOUPPER "${nbm_linker_variable}" nbm_linker_variable)
if(NOT DEFINED ENV{${nbm_linker_variable}})
  # Cargo takes a program with no arguments, so a script carries the compiler's.
  set(nbm_linker "\"${CMAKE_C_COMPILER}\" ${CMAKE_C_COMPILER_ARG1} ${CMAKE_C_FLAGS} ${CMAKE_SHARED_LINKER_FLAGS}")
  if(CMAKE_C_COMPILER_TARGET AND CMAKE_C_COMPILE_OPTIONS_TARGET)
    string(APPEND nbm_linker " ${CMAKE_C_COMPILE_OPTIONS_TARGET}${CMAKE_C_COMPILER_TARGET}")
  endif()
  if(CMAKE_SYSROOT)
    string(APPEND nbm_linker " \"--sysroot=${CMAKE_SYSROOT}\"")
  endif()
  file(GENERATE OUTPUT "${PROJECT_BINARY_DIR}/linker/cc" CONTENT "#!/bin/sh\nexec ${nbm_linker} -Wno-unused-command-line-argument \"$@\"\n"
    FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
  set(nbm_cargo_environment "${nbm_linker_variable}=${PROJECT_BINARY_DIR}/linker/cc")
endif()
