//! Names the shared library after its ABI version, which cargo does not do.

fn main() {
    let target = |key: &str| std::env::var(format!("CARGO_CFG_TARGET_{key}")).unwrap_or_default();
    let arguments: &[&str] = if target("VENDOR") == "apple" {
        &["-Wl,-install_name,@rpath/libnbm.1.dylib"]
    } else if target("FAMILY") == "unix" {
        // Rust's runtime can leave destructors with the host's threads, so the code must outlive `dlclose`.
        &["-Wl,-soname,libnbm.so.1", "-Wl,-z,nodelete"]
    } else {
        &[]
    };
    // Not `rustc-cdylib-link-arg`, which cargo hands on to the shared libraries of every dependent crate.
    // This one reaches our own programs too, where a name does nothing.
    for argument in arguments {
        println!("cargo::rustc-link-arg={argument}");
    }
    println!("cargo::rerun-if-changed=build.rs");
}
