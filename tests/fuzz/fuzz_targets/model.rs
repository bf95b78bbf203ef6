//! Fuzzes the reference model, the usage checks and the plan.
#![no_main]

use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};

fuzz_target!(|records: &[u8]| {
    let _ = vkrepro_robustness::model(records);
});

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    vkrepro_robustness::mutate::in_place(vkrepro_robustness::mutate::records, data, size, max_size, seed)
        .unwrap_or_else(|| fuzzer_mutate(data, size, max_size))
});
