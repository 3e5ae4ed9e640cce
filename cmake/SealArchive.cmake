# Turns cargo's archive INPUT into OUTPUT, whose only global symbols are the functions in HEADER.
#
# A Rust archive carries Rust's runtime and its own copies of libm's functions. Left global, they would replace
# the host's, and clash with any second Rust archive.

if(EXISTS "${OUTPUT}" AND NOT "${INPUT}" IS_NEWER_THAN "${OUTPUT}")
  return()
endif()

file(READ "${HEADER}" header)
string(REGEX REPLACE "//[^\n]*" "" header "${header}")
string(REGEX MATCHALL "nbm_[a-z0-9_]+\\(" functions "${header}")
list(TRANSFORM functions REPLACE "\\(" "")

get_filename_component(folder "${OUTPUT}" DIRECTORY)
set(object "${folder}/nbm.o")
if(MACH_O)
  list(TRANSFORM functions PREPEND "-u;_")
  # Given only an archive, Apple's linker cannot tell what it links for.
  string(REGEX REPLACE "-.*" "" architecture "${TRIPLE}")
  string(REPLACE aarch64 arm64 architecture "${architecture}")
  if(NOT MACOS_VERSION)
    set(MACOS_VERSION 11.0)
  endif()
  execute_process(
    COMMAND "${LINKER}" -r -arch ${architecture} -platform_version macos ${MACOS_VERSION} ${MACOS_VERSION}
            ${functions} -exported_symbol "_nbm_*" "${INPUT}" -o "${object}"
    COMMAND_ERROR_IS_FATAL ANY)
else()
  list(TRANSFORM functions PREPEND "--undefined=")
  # lld takes the architecture from an object file, and does not look inside an archive for one.
  execute_process(COMMAND "${AR}" t "${INPUT}" OUTPUT_VARIABLE members COMMAND_ERROR_IS_FATAL ANY)
  string(REGEX MATCH "[^\n]*\\.o" first "${members}")
  execute_process(COMMAND "${AR}" x "${INPUT}" "${first}" WORKING_DIRECTORY "${folder}" COMMAND_ERROR_IS_FATAL ANY)
  # These make the archive smaller. gold has neither, and with the first alone lld leaves a group that GNU's tools refuse.
  foreach(options "--gc-sections;--force-group-allocation" "")
    execute_process(COMMAND "${LINKER}" -r ${options} ${functions} "${folder}/${first}" "${INPUT}" -o "${object}"
      RESULT_VARIABLE status ERROR_VARIABLE errors)
    if(status EQUAL 0)
      break()
    endif()
  endforeach()
  file(REMOVE "${folder}/${first}")
  if(NOT status EQUAL 0)
    message(FATAL_ERROR "${LINKER} could not make one object of ${INPUT} (${status}):\n${errors}")
  endif()
  # A section left in a group would be dropped for another archive's copy, and our local symbol in it with it.
  # GNU ld leaves unused weak references as strong ones, which would break another archive's; stripping removes them.
  execute_process(
    COMMAND "${OBJCOPY}" --wildcard --keep-global-symbol=nbm_* --strip-unneeded --keep-symbol=_ZN* --keep-symbol=_R*
            --remove-section=.group --remove-section=.llvmbc --remove-section=.llvmcmd "${object}"
    COMMAND_ERROR_IS_FATAL ANY)
endif()
file(REMOVE "${OUTPUT}")
execute_process(COMMAND "${AR}" rcs "${OUTPUT}" "${object}" COMMAND_ERROR_IS_FATAL ANY)
file(REMOVE "${object}")
