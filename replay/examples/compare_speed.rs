//! Measures how fast one core compares a 1080p RGBA8 picture. `make bench` runs it.

use std::hint::black_box;
use std::time::Instant;
use vkrepro_api::texel::Texel;
use vkrepro_tracking::{Data, Grade, Part, Place, Quality};
use vkrepro_verify::compare::{Rules, Strictness};

const SIZE: [u64; 2] = [1920, 1080];
const ROUNDS: usize = 51;

fn main() {
    let texel = Texel::color(ash::vk::Format::R8G8B8A8_UNORM);
    let expected: Vec<u8> = (0..SIZE[0] * SIZE[1] * 4).map(|at| (at * 7 % 251) as u8).collect();
    let rounded: Vec<u8> = expected.iter().map(|byte| byte ^ 1).collect();
    println!("\n| Comparison | GB/s |\n|---|---|");
    for (name, actual, grade, strictness) in [
        ("equal data", &expected.clone(), Grade::Exact, Strictness::Default),
        ("drawn, every byte off by one", &rounded, Grade::Drawn, Strictness::Default),
        ("the same with `--tolerance`", &rounded, Grade::Drawn, Strictness::Tolerance(0.01)),
    ] {
        let spans = vec![(expected.len() as u64, Quality::of(grade, texel))];
        let part = Part { place: Place::Bytes { offset: 0 }, spans, data: Data::default() };
        let rules = Rules { strictness, same_driver: false };
        let mut seconds = [0.0; ROUNDS].map(|_: f64| {
            let start = Instant::now();
            let mismatch = rules.compare(&part, Some((texel, SIZE)), black_box(&expected), black_box(actual));
            assert!(mismatch.ranges.is_empty());
            start.elapsed().as_secs_f64()
        });
        seconds.sort_by(f64::total_cmp);
        println!("| {name} | {:.1} |", expected.len() as f64 / seconds[ROUNDS / 2] / 1e9);
    }
}
