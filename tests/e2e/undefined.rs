//! Bytes with no right value are not compared, and do not keep others from being compared.

use vkrepro_tests::{Driver, Scratch};

/// The trace must match on a driver that paints undefined colour, and differ on the faulty one.
fn ignores_undefined_color(case: &str, faulty: &Driver) {
    let here = Scratch::default();
    here.capture(&Driver::wrapped(), &format!("-- engine-cases {case}"));
    here.tells_apart(&Driver::faulty("undefined-color"), faulty);
}

#[test]
fn a_host_write_over_timestamps_is_defined() {
    Scratch::default().notices_drop(&Driver::wrapped(), "-- engine-cases restaged", 1);
}

#[test]
fn mips_of_a_partly_filled_atlas_are_compared() {
    let here = Scratch::default();
    here.capture(&Driver::wrapped(), "-- engine-cases mips-of-partial-atlas");
    here.tells_apart(&Driver::wrapped(), &Driver::wrapped().spoiling(1));
}

/// The half that the shader leaves holds noise in one run and not in the other.
fn compares_what_a_shader_defines(case: &str) {
    let here = Scratch::default();
    here.capture(&Driver::faulty("garbage"), &format!("-- engine-cases {case}"));
    here.tells_apart(&Driver::wrapped(), &Driver::wrapped().dropping(1));
}

#[test]
fn a_shader_defines_the_bytes_that_it_writes() {
    compares_what_a_shader_defines("shader-defines-bytes");
}

#[test]
fn a_shader_defines_bytes_that_held_timestamps() {
    Scratch::default().notices_drop(&Driver::wrapped(), "-- engine-cases shader-over-timestamps", 1);
}

#[test]
fn a_shader_defines_the_texels_that_it_writes() {
    compares_what_a_shader_defines("shader-defines-texels");
}

#[test]
fn colour_of_a_draw_with_no_fragment_shader() {
    ignores_undefined_color("no-fragment-shader", &Driver::faulty("clear-color"));
}

#[test]
fn colour_that_the_fragment_shader_has_no_output_for() {
    ignores_undefined_color("no-fragment-output", &Driver::faulty("clear-color"));
}

#[test]
fn dont_care_texels_outside_the_scissor() {
    ignores_undefined_color("dont-care-scissored", &Driver::wrapped().dropping(1));
}

#[test]
fn dont_care_texels_whose_fragments_are_discarded() {
    ignores_undefined_color("dont-care-discarded", &Driver::wrapped().dropping(1));
}
