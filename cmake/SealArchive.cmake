# Turns cargo's archive INPUT into OUTPUT, whose only global symbols are the functions in HEADER.
#
# A Rust archive carries Rust's runtime and its own copies of libm's functions. Left global, they would replace
# the host's, and clash with any second Rust archive.

if(EXISTS "${OUTPUT}" AND NOT "${INPUT}" IS_NEWER_THAN "${OUTPUT}")
  return()
endif()

file(READ "${HEADER}" header)
string(REGEX REPLACE "//[^\n]*" "" header "${header}")
string(REGEX MATCHALL "nbm_[a-z_]+\\(" functions "${header}")
list(TRANSFORM functions REPLACE "\\(" "")

get_filename_component(folder "${OUTPUT}" DIRECTORY)
set(object "${folder}/nbm.o")
if(MACH_O)
  list(TRANSFORM functions PREPEND "-u;_")
  execute_process(COMMAND "${LINKER}" -r ${functions} -exported_symbol "_nbm_*" "${INPUT}" -o "${object}" COMMAND_ERROR_IS_FATAL ANY)
else()
  list(TRANSFORM functions PREPEND "--undefined=")
  execute_process(COMMAND "${LINKER}" -r --gc-sections --force-group-allocation ${functions} "${INPUT}" -o "${object}" COMMAND_ERROR_IS_FATAL ANY)
  execute_process(
    COMMAND "${OBJCOPY}" --wildcard --keep-global-symbol=nbm_* --strip-debug --remove-section=.llvmbc --remove-section=.llvmcmd "${object}"
    COMMAND_ERROR_IS_FATAL ANY)
endif()
file(REMOVE "${OUTPUT}")
execute_process(COMMAND "${AR}" rcs "${OUTPUT}" "${object}" COMMAND_ERROR_IS_FATAL ANY)
file(REMOVE "${object}")
