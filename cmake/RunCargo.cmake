# Runs CARGO with FLAGS for TRIPLE, and puts the libraries into LIBRARY_DIR, and the command at COMMAND_FILE if set.
cmake_minimum_required(VERSION 3.20)

# With a static C runtime, which is musl's default, rustc makes no shared library.
if(TRIPLE MATCHES musl OR "$ENV{RUSTFLAGS}" MATCHES "\\+crt-static")
  string(REPLACE "+crt-static" "-crt-static" flags "$ENV{RUSTFLAGS}")
  set(ENV{RUSTFLAGS} "${flags} -Ctarget-feature=-crt-static")
endif()
execute_process(COMMAND "${CARGO}" build ${FLAGS} --message-format=json-render-diagnostics
  OUTPUT_VARIABLE messages COMMAND_ERROR_IS_FATAL ANY)

# Cargo's own configuration can move its output, so ask where that went.
string(REGEX MATCH "\"([^\"]*)/libnbm\\.a\"" ARCHIVE "${messages}")
set(output "${CMAKE_MATCH_1}")
string(FIND "${messages}" "\"${output}/${LINK_NAME}\"" shared)
if(NOT ARCHIVE OR shared LESS 0)
  message(FATAL_ERROR "cargo made no ${LINK_NAME}. If its configuration sets crt-static, set RUSTFLAGS=-Ctarget-feature=-crt-static.")
endif()

function(run)
  execute_process(COMMAND ${ARGN} COMMAND_ERROR_IS_FATAL ANY)
endfunction()
run("${CMAKE_COMMAND}" -E copy_if_different "${output}/${LINK_NAME}" "${LIBRARY_DIR}/${SONAME}")
file(CREATE_LINK "${SONAME}" "${LIBRARY_DIR}/${LINK_NAME}" SYMBOLIC)
if(COMMAND_FILE)
  run("${CMAKE_COMMAND}" -E copy_if_different "${output}/nbm" "${COMMAND_FILE}")
endif()

set(INPUT "${output}/libnbm.a")
set(OUTPUT "${LIBRARY_DIR}/libnbm.a")
include("${CMAKE_CURRENT_LIST_DIR}/SealArchive.cmake")
