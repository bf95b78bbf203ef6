//! Programs that have cached their shaders in a form that only one driver can read.

use vkrepro_tests::{Driver, Scratch};

/// Captures a run that finds the cache warm.
fn capture_with_cache(driver: &Driver, case: &str) -> Scratch {
    let (here, program) = (Scratch::default(), format!("engine-cases {case}"));
    here.run(driver, &program).exits(0).says("from SPIR-V");
    here.run(driver, &program).exits(0).says("from cache");
    here.capture(driver, &format!("-- {program}"));
    here
}

#[test]
fn a_shader_object_from_a_binary() {
    let driver = Driver::wrapped().over_lavapipe_25();
    capture_with_cache(&driver, "shader-binary").tells_apart(&driver, &driver.clone().dropping(1));
}

#[test]
fn a_pipeline_from_a_module_identifier() {
    let cold = Driver::hardware("module-identifiers");
    let here = capture_with_cache(&cold.clone().with("TEST_DRIVER_SHADER_CACHE", "."), "module-identifier");
    here.tells_apart(&cold, &cold.clone().dropping(1));
    here.matches(&Driver::lavapipe(), "t.vkr");
}
