//! Names the shared library after its ABI version, which cargo does not do.

fn main() {
    let arguments: &[&str] = match std::env::var("CARGO_CFG_TARGET_OS").as_deref() {
        Ok("macos") => &["-Wl,-install_name,@rpath/libnbm.1.dylib"],
        Ok("windows") => &[],
        // Rust's runtime can leave destructors with the host's threads, so the code must outlive `dlclose`.
        _ => &["-Wl,-soname,libnbm.so.1", "-Wl,-z,nodelete"],
    };
    for argument in arguments {
        println!("cargo::rustc-cdylib-link-arg={argument}");
    }
    println!("cargo::rerun-if-changed=build.rs");
}
