//! The layer among processes, loaders and other layers.

use vkrepro_tests::{Driver, Scratch};

#[test]
fn each_process_gets_a_whole_trace() {
    let here = Scratch::default();
    let ran = here.capture(&Driver::lavapipe(), "-- capture-cases two-processes");
    let traces: Vec<String> = here.list(".").into_iter().filter(|name| name.ends_with(".vkr")).collect();
    assert!(traces.len() >= 2, "{traces:?}");
    for trace in traces {
        assert!(ran.err.contains(&trace));
        here.matches(&Driver::lavapipe(), &trace);
    }
}

#[test]
fn a_small_change_to_large_mapped_memory_costs_little() {
    for watch in ["", "1"] {
        let here = Scratch::default();
        here.capture(
            &Driver::lavapipe().with("VKREPRO_NO_USERFAULTFD", watch),
            "-- capture-cases remaps-a-large-allocation",
        );
        assert!(here.read("t.vkr").len() < 50_000);
        here.matches(&Driver::lavapipe(), "t.vkr");
    }
}

#[test]
fn objects_that_share_a_handle_stay_distinct() {
    let here = Scratch::default();
    here.capture(&Driver::faulty("shared-handles"), "-- capture-cases repeated-handles");
    here.matches(&Driver::lavapipe(), "t.vkr --validate");
}

#[test]
fn eight_threads_replay_as_a_match() {
    let here = Scratch::default();
    here.capture(&Driver::lavapipe(), "-- threads 3");
    here.matches(&Driver::lavapipe(), "t.vkr --exact");
}

#[test]
fn a_dropped_draw_or_dispatch_differs() {
    let here = Scratch::default();
    for (case, fault) in
        [("graphics", "drop-draw"), ("compute", "drop-dispatch"), ("address-stored", "drop-dispatch")]
    {
        here.capture(&Driver::swiftshader(), &format!("-- api {case}"));
        here.differs(&Driver::faulty(fault), "t.vkr");
    }
}

#[test]
fn the_installed_layer_is_inert_until_asked() {
    let (here, driver) = (Scratch::default(), Driver::lavapipe());
    here.offline("vkrepro layer install").says("implicit_layer.d");
    here.run(&driver, "VKREPRO_OUTPUT=t.vkr five && test ! -e t.vkr").exits(0);
    here.run(&driver, "VKREPRO_CAPTURE=1 VKREPRO_OUTPUT=t.vkr five").exits(0);
    let calls = here.matches(&driver, "t.vkr")["calls"].as_u64().unwrap();
    // With the layer installed too, `capture` must not record twice.
    here.capture(&driver, "-- five");
    assert_eq!(here.matches(&driver, "t.vkr")["calls"], calls);
    here.offline("vkrepro layer uninstall && rm t.vkr");
    here.run(&driver, "VKREPRO_CAPTURE=1 VKREPRO_OUTPUT=t.vkr five && test ! -e t.vkr").exits(0);
    here.run(&driver, r#"eval "$(vkrepro layer env -o 'a b.vkr')" && five"#).exits(0);
    here.matches(&driver, "'a b.vkr'");
}

#[test]
fn a_newer_loader_loads_the_layer() {
    let here = Scratch::default();
    let newer = Driver::swiftshader().with_current_loader();
    here.run(&newer, r#"ldd "$(command -v five)""#).exits(0).says("/vulkan/lib/libvulkan.so.1");
    for driver in [newer.clone(), newer.with("VK_LOADER_LAYERS_DISABLE", "~implicit~")] {
        here.offline("rm -f t.vkr");
        here.capture(&driver, "-- five");
        here.matches(&driver, "t.vkr --exact");
    }
}

#[test]
fn a_trace_holds_no_environment_or_path() {
    let here = Scratch::default();
    here.offline(r#"mkdir private-folder && cp "$(command -v five)" private-folder/"#);
    here.capture(
        &Driver::lavapipe().with("SECRET", "private-value"),
        r#"-- "$PWD/private-folder/five" private-folder"#,
    );
    let dump = here.offline("vkrepro dump --json --data t.vkr").says("five").out;
    assert!(!dump.contains("private") && !dump.contains("70726976617465"));
}
