//! The committed C header is what cbindgen makes of `src/ffi`.

#[test]
fn the_header_is_current() {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let config = cbindgen::Config::from_file(root.join("cbindgen.toml")).unwrap();
    let mut generated = Vec::new();
    cbindgen::Builder::new()
        .with_config(config)
        .with_src(root.join("src/ffi/mod.rs"))
        .generate()
        .unwrap()
        .write(&mut generated);
    let generated = with_constants_by_their_types(&String::from_utf8(generated).unwrap());
    let path = root.join("include/nbm/nbm.h");
    if std::env::var_os("NBM_UPDATE_HEADER").is_some() {
        std::fs::write(&path, &generated).unwrap();
    }
    assert!(
        std::fs::read_to_string(path).unwrap() == generated,
        "renew it: NBM_UPDATE_HEADER=1 cargo test --test header"
    );
}

/// cbindgen lists all constants after all types. They read better as one block under their own type.
fn with_constants_by_their_types(header: &str) -> String {
    let (constants, rest): (Vec<&str>, Vec<&str>) =
        header.split("\n\n").partition(|block| block.starts_with("//") && block.contains("\n#define "));
    let mut placed = 0;
    let blocks = rest.iter().map(|&block| {
        let name = block.rsplit_once("\ntypedef int32_t ").map(|parts| parts.1.trim_end_matches(';'));
        let prefixes: Vec<String> = match name {
            Some("nbm_status") => vec!["NBM_OK".into(), "NBM_ERROR_".into()],
            Some(name) => vec![name.to_uppercase()],
            None if block.ends_with("<stdint.h>") => {
                ["NBM_ABI_VERSION", "NBM_UNLIMITED", "NBM_DEFAULT_"].map(Into::into).into()
            }
            None => Vec::new(),
        };
        let own = constants
            .iter()
            .filter(|constant| prefixes.iter().any(|prefix| constant.contains(&format!("#define {prefix}"))));
        own.inspect(|_| placed += 1).fold(block.to_owned(), |text, constant| {
            text + if name.is_some() { "\n" } else { "\n\n" } + constant
        })
    });
    let header = blocks.collect::<Vec<_>>().join("\n\n");
    assert_eq!(placed, constants.len(), "a constant is not named after its type");
    header
}

/// Each constant, type and function of a header, without comments or spaces.
fn declarations(header: &str) -> Vec<String> {
    let lines = header.lines().map(|line| line.split("//").next().unwrap());
    let (directives, code): (Vec<&str>, Vec<&str>) = lines.partition(|line| line.starts_with('#'));
    let code = code.concat().replace("extern \"C\" {", "");
    directives
        .into_iter()
        .chain(code.split(';'))
        .map(|item| item.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect()
}

fn lost_from(header: &str) -> Vec<String> {
    let current = declarations(header);
    let released = [include_str!("abi/nbm-1.0.h"), include_str!("abi/nbm-1.1.h")].map(declarations);
    let lost = released.concat().into_iter().filter(|released| !current.contains(released));
    lost.collect::<std::collections::BTreeSet<_>>().into_iter().collect()
}

#[test]
fn nothing_that_was_released_is_changed_or_removed() {
    let header = include_str!("../include/nbm/nbm.h");
    assert_eq!(lost_from(header), [""; 0]);
    for (released, changed) in [
        ("NBM_ERROR_DATA 2", "NBM_ERROR_DATA 12"),
        ("int64_t degree", "int32_t degree"),
        ("nbm_version(", "nbm_release("),
        ("nbm_result_outliers(", "nbm_result_strays("),
    ] {
        assert_eq!(lost_from(&header.replace(released, changed)).len(), 1, "{changed} would go unnoticed");
    }
}
