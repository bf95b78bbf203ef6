//! Fuzzes the call decoder.
#![no_main]

libfuzzer_sys::fuzz_target!(|body: &[u8]| {
    let _ = vkrepro_robustness::call(body);
});
