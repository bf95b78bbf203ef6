//! Resources that share memory, in whole traces, ranges, trims and exports.

use vkrepro_tests::{Driver, Scratch};

#[test]
fn a_buffer_is_compared_after_an_image_had_its_memory() {
    Scratch::default().notices_drop(&Driver::wrapped(), "-- engine-cases buffer-after-image", 1);
}

#[test]
fn transient_resources_take_turns_across_submissions() {
    Scratch::default().notices_drop(&Driver::wrapped(), "-- engine-cases frame-graph-in-halves", 2);
}

#[test]
fn transient_resources_take_turns_from_mid_run() {
    Scratch::default().notices_drop(&Driver::wrapped(), "--submits 4-5 -- engine-cases frame-graph", 3);
}

#[test]
fn aliased_images_survive_a_mid_run_start() {
    Scratch::default().notices_drop(&Driver::wrapped(), "--submits 4-5 -- engine-cases aliased-images", 4);
}

#[test]
fn aliased_images_survive_a_trim() {
    let here = Scratch::default();
    here.run(&Driver::lavapipe(), "vkrepro capture -o whole.vkr -- engine-cases aliased-images").exits(0);
    here.run(&Driver::lavapipe(), "vkrepro trim whole.vkr --submits 4-5 -o t.vkr").exits(0);
    here.tells_apart(&Driver::lavapipe(), &Driver::wrapped().dropping(4));
}

#[test]
fn aliased_images_survive_an_export() {
    let here = Scratch::default();
    here.capture(&Driver::lavapipe(), "-- engine-cases aliased-images");
    here.offline("vkrepro export t.vkr -o c && cd c && cc -Wall -Werror main.c -lvulkan");
    here.run(&Driver::lavapipe(), "cd c && ./a.out").exits(0);
    here.run(&Driver::wrapped().dropping(2), "cd c && ./a.out").exits(1);
}

#[test]
fn a_buffer_over_a_linear_image_survives_an_export() {
    let here = Scratch::default();
    here.capture(&Driver::lavapipe(), "-- engine-cases rows-of-linear-image");
    here.offline("vkrepro export t.vkr -o c && cd c && cc -Wall -Werror main.c -lvulkan");
    here.run(&Driver::lavapipe(), "cd c && ./a.out").exits(0);
    here.run(&Driver::wrapped().dropping(1), "cd c && ./a.out").exits(1);
    here.run(&Driver::discrete(), "cd c && ./a.out").exits(3);
}

fn moves_to_the_discrete_gpu(case: &str, reader_tag: u32) {
    let here = Scratch::default();
    here.capture(&Driver::lavapipe(), &format!("-- engine-cases {case}"));
    here.tells_apart(&Driver::discrete(), &Driver::discrete().dropping(reader_tag));
}

#[test]
fn a_buffer_over_a_linear_image_survives_other_requirements() {
    moves_to_the_discrete_gpu("buffer-over-linear-image", 2);
}

#[test]
fn a_buffer_over_a_linear_image_survives_another_row_pitch() {
    moves_to_the_discrete_gpu("rows-of-linear-image", 1);
}

#[test]
fn a_store_through_an_address_spoils_no_image_in_an_addressed_heap() {
    let program = "--submits 3 -- engine-cases texture-in-addressed-heap";
    Scratch::default().notices_drop(&Driver::discrete(), program, 1);
}
