# Has cargo build the libraries and the command, and defines nbm::nbm, nbm::static and nbm::command.

find_program(NBM_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin" DOC "Rust's build tool")
if(NOT NBM_CARGO)
  message(FATAL_ERROR "nbm is written in Rust, and cargo was not found. Install Rust, or set NBM_CARGO.")
endif()
set(NBM_CARGO_TARGET_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where cargo keeps its build files")
set(NBM_RUST_TARGET "" CACHE STRING "Rust's target triple, for cross-compiling")

set(nbm_cargo_flags --release --locked --manifest-path "${PROJECT_SOURCE_DIR}/Cargo.toml" --target-dir "${NBM_CARGO_TARGET_DIR}")
set(nbm_cargo_output "${NBM_CARGO_TARGET_DIR}/release")
if(NBM_RUST_TARGET)
  list(APPEND nbm_cargo_flags --target "${NBM_RUST_TARGET}")
  set(nbm_cargo_output "${NBM_CARGO_TARGET_DIR}/${NBM_RUST_TARGET}/release")
endif()

if(APPLE)
  set(nbm_link_name libnbm.dylib)
  set(nbm_soname libnbm.1.dylib)
  set(nbm_system_libraries m)
elseif(UNIX)
  set(nbm_link_name libnbm.so)
  set(nbm_soname libnbm.so.1)
  set(nbm_system_libraries pthread m ${CMAKE_DL_LIBS})
else()
  message(FATAL_ERROR "nbm's CMake build supports Linux, macOS and other Unix systems.")
endif()

set(nbm_library_dir "${PROJECT_BINARY_DIR}/lib")
set(nbm_command "${PROJECT_BINARY_DIR}/bin/nbm")
set(nbm_products "${nbm_library_dir}/${nbm_soname}" "${nbm_library_dir}/libnbm.a")
file(MAKE_DIRECTORY "${nbm_library_dir}" "${PROJECT_BINARY_DIR}/bin")
if(NBM_COMMAND)
  list(APPEND nbm_products "${nbm_command}")
  set(nbm_copy_command COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${nbm_cargo_output}/nbm" "${nbm_command}")
else()
  list(APPEND nbm_cargo_flags --no-default-features)
endif()

# It always runs: cargo knows best what is out of date.
add_custom_target(nbm_build ALL
  COMMAND "${NBM_CARGO}" build ${nbm_cargo_flags}
  COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${nbm_cargo_output}/${nbm_link_name}" "${nbm_library_dir}/${nbm_soname}"
  COMMAND "${CMAKE_COMMAND}" -E create_symlink "${nbm_soname}" "${nbm_library_dir}/${nbm_link_name}"
  COMMAND "${CMAKE_COMMAND}" "-DINPUT=${nbm_cargo_output}/libnbm.a" "-DOUTPUT=${nbm_library_dir}/libnbm.a"
          "-DHEADER=${PROJECT_SOURCE_DIR}/include/nbm/nbm.h" "-DLINKER=${CMAKE_LINKER}" "-DOBJCOPY=${CMAKE_OBJCOPY}"
          "-DAR=${CMAKE_AR}" "-DMACH_O=${APPLE}" -P "${CMAKE_CURRENT_LIST_DIR}/SealArchive.cmake"
  ${nbm_copy_command}
  BYPRODUCTS ${nbm_products}
  COMMENT "Building nbm with cargo"
  USES_TERMINAL VERBATIM)

add_library(nbm::nbm SHARED IMPORTED GLOBAL)
add_library(nbm::static STATIC IMPORTED GLOBAL)
set_target_properties(nbm::nbm PROPERTIES IMPORTED_LOCATION "${nbm_library_dir}/${nbm_soname}" IMPORTED_SONAME "${nbm_soname}")
set_target_properties(nbm::static PROPERTIES IMPORTED_LOCATION "${nbm_library_dir}/libnbm.a" INTERFACE_LINK_LIBRARIES "${nbm_system_libraries}")
foreach(target nbm::nbm nbm::static)
  target_include_directories(${target} INTERFACE "${PROJECT_SOURCE_DIR}/include" "${PROJECT_SOURCE_DIR}/bindings/cpp/include")
  add_dependencies(${target} nbm_build)
endforeach()
if(NBM_COMMAND)
  add_executable(nbm::command IMPORTED GLOBAL)
  set_target_properties(nbm::command PROPERTIES IMPORTED_LOCATION "${nbm_command}")
  add_dependencies(nbm::command nbm_build)
endif()
