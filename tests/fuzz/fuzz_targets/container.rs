//! Fuzzes the reader of trace files.
#![no_main]

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let _ = vkrepro_robustness::container(file);
    let _ = vkrepro_robustness::container(&vkrepro_robustness::forge::repaired(file));
});
