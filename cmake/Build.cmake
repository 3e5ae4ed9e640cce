# Has cargo build the libraries and the command, and defines nbm::nbm, nbm::static and nbm::command.

find_program(NBM_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin" DOC "Rust's build tool")
if(NOT NBM_CARGO)
  message(FATAL_ERROR "nbm is written in Rust, and cargo was not found. Install Rust, or set NBM_CARGO.")
endif()
set(NBM_CARGO_TARGET_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where cargo keeps its build files")

set(nbm_cargo_flags --release --locked --manifest-path "${PROJECT_SOURCE_DIR}/Cargo.toml" --target-dir "${NBM_CARGO_TARGET_DIR}")
set(nbm_cargo_environment "")
include("${CMAKE_CURRENT_LIST_DIR}/RustTarget.cmake")

if(APPLE)
  set(nbm_link_name libnbm.dylib)
  set(nbm_soname libnbm.1.dylib)
  set(nbm_install_name "@rpath/${nbm_soname}")
  set(nbm_system_libraries m)
elseif(UNIX)
  set(nbm_link_name libnbm.so)
  set(nbm_soname libnbm.so.1)
  set(nbm_install_name "${nbm_soname}")
  set(nbm_system_libraries pthread m ${CMAKE_DL_LIBS})
else()
  message(FATAL_ERROR "nbm's CMake build supports Linux, macOS and other Unix systems.")
endif()

set(nbm_library_dir "${PROJECT_BINARY_DIR}/lib")
set(nbm_command "")
set(nbm_products "${nbm_library_dir}/${nbm_soname}" "${nbm_library_dir}/libnbm.a")
file(MAKE_DIRECTORY "${nbm_library_dir}" "${PROJECT_BINARY_DIR}/bin")
if(NBM_COMMAND)
  set(nbm_command "${PROJECT_BINARY_DIR}/bin/nbm")
  list(APPEND nbm_products "${nbm_command}")
else()
  list(APPEND nbm_cargo_flags --no-default-features)
endif()

# It always runs: cargo knows best what is out of date.
add_custom_target(nbm_build ALL
  COMMAND "${CMAKE_COMMAND}" -E env ${nbm_cargo_environment}
          "${CMAKE_COMMAND}" "-DCARGO=${NBM_CARGO}" "-DFLAGS=${nbm_cargo_flags}" "-DTRIPLE=${nbm_triple}"
          "-DLIBRARY_DIR=${nbm_library_dir}" "-DLINK_NAME=${nbm_link_name}" "-DSONAME=${nbm_soname}" "-DCOMMAND_FILE=${nbm_command}"
          "-DHEADER=${PROJECT_SOURCE_DIR}/include/nbm/nbm.h" "-DLINKER=${CMAKE_LINKER}" "-DOBJCOPY=${CMAKE_OBJCOPY}"
          "-DAR=${CMAKE_AR}" "-DMACH_O=${APPLE}" "-DMACOS_VERSION=${CMAKE_OSX_DEPLOYMENT_TARGET}"
          -P "${CMAKE_CURRENT_LIST_DIR}/RunCargo.cmake"
  BYPRODUCTS ${nbm_products}
  COMMENT "Building nbm with cargo"
  USES_TERMINAL VERBATIM)

add_library(nbm::nbm SHARED IMPORTED GLOBAL)
add_library(nbm::static STATIC IMPORTED GLOBAL)
set_target_properties(nbm::nbm PROPERTIES IMPORTED_LOCATION "${nbm_library_dir}/${nbm_soname}" IMPORTED_SONAME "${nbm_install_name}")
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
