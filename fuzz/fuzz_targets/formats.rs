#![no_main]
#![allow(dead_code)]
include!("../../tests/fuzzed/modules.rs");
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    formats::check(bytes);
});
