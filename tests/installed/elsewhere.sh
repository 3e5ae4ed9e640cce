#!/usr/bin/env bash
# The build files in other people's settings: elsewhere.sh FOLDER
# Each setting compiles everything anew, so they build a crate of one function in nbm's place.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
host=$(cargo -vV | sed -n 's/^host: //p')
unset CARGO_TARGET_DIR CARGO_BUILD_TARGET
mkdir -p "$1"/{nbm/{src,include/nbm,bindings/cpp/include},user/src}
cd "$1"

cp -r "$root"/{CMakeLists.txt,LICENSE-*,build.rs,cmake} nbm
touch nbm/bindings/CMakeLists.txt
manifest() { printf '[package]\nname = "%s"\nversion = "1.0.0"\nedition = "2024"\n[lib]\ncrate-type = [%s]\n' "$@"; }
manifest nbm '"lib", "cdylib", "staticlib"' > nbm/Cargo.toml
echo '#[unsafe(no_mangle)] pub extern "C" fn nbm_answer() -> i32 { 42 }' > nbm/src/lib.rs
echo 'int nbm_answer(void);' > nbm/include/nbm/nbm.h
printf '#include <nbm/nbm.h>\nint main(void) { return nbm_answer() != 42; }\n' > main.c
cargo generate-lockfile -q --manifest-path nbm/Cargo.toml

fail() { cat log; echo "failed: $name"; exit 1; }
configure() { rm -rf build; cmake -S nbm -B build -DNBM_COMMAND=OFF "$@" > log 2>&1; }
# Both libraries are made, and a program runs with each.
builds() {
  configure "$@" && cmake --build build >> log 2>&1 &&
    cc -Inbm/include main.c -Lbuild/lib -lnbm -o shared && LD_LIBRARY_PATH=build/lib ./shared &&
    cc -Inbm/include main.c build/lib/libnbm.a -lpthread -ldl -o static && ./static
}
check() {
  name=$1
  "${@:2}" || fail
  echo "passed: $name"
}

check "CARGO_BUILD_TARGET" eval 'CARGO_BUILD_TARGET=$host builds'
check "a static C runtime" eval 'RUSTFLAGS=-Ctarget-feature=+crt-static builds'

target_in_configuration() {
  mkdir .cargo && echo "build.target = '$host'" > .cargo/config.toml && builds && rm -r .cargo
}
check "a target in cargo's configuration" target_in_configuration

refuses_to_build_for_the_host() { ! configure -DCMAKE_SYSTEM_NAME=Linux && grep -q NBM_RUST_TARGET log; }
check "cross-compiling with no Rust target" refuses_to_build_for_the_host

links_with_our_compiler() {
  builds -DCMAKE_SYSTEM_NAME=Linux -DNBM_RUST_TARGET="$host" -DCMAKE_SHARED_LINKER_FLAGS=-Wl,-rpath,/from/cmake &&
    grep -q /from/cmake <(readelf -d build/lib/libnbm.so)
}
check "CMake's compiler as cargo's linker" links_with_our_compiler

# Only configured: there is no Apple linker here.
has_an_rpath_on_macos() {
  configure -DCMAKE_SYSTEM_NAME=Darwin -DCMAKE_C_COMPILER_WORKS=ON -DCMAKE_INSTALL_NAME_TOOL=true \
    -DNBM_RUST_TARGET=aarch64-apple-darwin && grep -q 'SONAME "@rpath/libnbm.1.dylib"' build/package/nbmConfig.cmake
}
check "the install name on macOS" has_an_rpath_on_macos

keeps_its_name_to_itself() {
  { manifest user '"cdylib"'; printf '[dependencies]\nnbm.path = "../nbm"\n'; } > user/Cargo.toml &&
    echo '#[unsafe(no_mangle)] pub extern "C" fn answer() -> i32 { nbm::nbm_answer() }' > user/src/lib.rs &&
    cargo build --manifest-path user/Cargo.toml > log 2>&1 &&
    readelf -d user/target/debug/libuser.so >> log && ! grep -q -e SONAME -e NODELETE log
}
check "a dependent crate's shared library" keeps_its_name_to_itself
