//! Buffer addresses are relocated or asked for again, and nothing else is taken for one.

use vkrepro_tests::{Driver, Scratch};

#[test]
fn an_address_that_is_pushed_in_halves_is_relocated() {
    Scratch::default().notices_drop(&Driver::wrapped(), "-- engine-cases address-in-halves", 2);
}

#[test]
fn imported_memory_is_given_no_opaque_address() {
    Scratch::default().notices_drop(
        &Driver::hardware("opaque-addresses"),
        "-- engine-cases addressed-import",
        1,
    );
}

/// With `nth`, only that request is refused.
fn falls_back_to_relocation(fault: &str, nth: &str) {
    let (here, driver) = (Scratch::default(), Driver::hardware("opaque-addresses"));
    here.capture(&driver, "-- engine-cases texture-in-addressed-heap");
    let taken = driver.with("TEST_DRIVER_FAULT", fault).with("TEST_DRIVER_NTH", nth);
    here.tells_apart(&taken, &taken.clone().dropping(2));
}

#[test]
fn opaque_addresses_are_asked_for_again() {
    let program = "-- engine-cases texture-in-addressed-heap";
    Scratch::default().notices_drop(&Driver::hardware("opaque-addresses"), program, 2);
}

#[test]
fn the_opaque_addresses_of_buffers_are_taken() {
    falls_back_to_relocation("buffer-address-taken", "");
}

#[test]
fn the_opaque_addresses_of_memory_are_taken() {
    falls_back_to_relocation("memory-address-taken", "");
}

#[test]
fn only_the_second_opaque_address_is_taken() {
    falls_back_to_relocation("memory-address-taken", "2");
}

fn leaves_lookalikes_alone(case: &str) {
    let here = Scratch::default();
    here.capture(&Driver::hardware("low-addresses"), &format!("-- engine-cases {case}"));
    let high = Driver::wrapped().over_lavapipe_25();
    here.tells_apart(&high, &high.clone().dropping(1));
}

#[test]
fn nothing_is_relocated_when_no_shader_uses_addresses() {
    leaves_lookalikes_alone("integers-like-addresses");
}

#[test]
fn texels_are_not_relocated() {
    leaves_lookalikes_alone("texels-like-addresses");
}
