//! Programs in sandboxes like Flatpak's and Steam's, made here with bubblewrap as theirs are.

use vkrepro_tests::{Driver, Scratch, built, executable, wait_until};

/// The system and the test programs, read-only, with a root, a /tmp and process ids of its own.
fn sandbox() -> String {
    let shown =
        [built(), executable().parent().unwrap()].map(|path| format!("--ro-bind {0} {0}", path.display()));
    format!(
        "bwrap --die-with-parent --unshare-pid --proc /proc --dev /dev --dir /tmp --ro-bind /usr /usr --ro-bind /etc /etc \
         --symlink usr/lib /lib --symlink usr/lib64 /lib64 --symlink usr/bin /bin {} --setenv XDG_CONFIG_DIRS /app/etc/xdg:/etc/xdg",
        shown.join(" ")
    )
}

const OWN: &str = ".var/app/org.example.Game";

/// Of the home folder it shows only the application's own part, in which its data folder is.
fn flatpak() -> String {
    format!(
        r#"{} --bind "$HOME/{OWN}" "$HOME/{OWN}" --setenv XDG_DATA_HOME "$HOME/{OWN}/data" --chdir "$HOME""#,
        sandbox()
    )
}

#[test]
fn a_flatpak_gets_a_layer_of_its_own_and_its_trace_outlasts_it() {
    let (here, driver) = (Scratch::default(), Driver::lavapipe());
    here.run(&driver, "vkrepro layer install --flatpak org.example.Game").exits(2).says("flatpak list");
    here.offline(&format!("mkdir -p {OWN} && vkrepro layer install --flatpak org.example.Game"));
    for (output, name) in [
        ("", "five"),
        ("VKREPRO_OUTPUT=/no/such/asked.vkr", "asked"),
        ("VKREPRO_OUTPUT=/tmp/lost.vkr", "lost"),
    ] {
        here.run(&driver, &format!("VKREPRO_CAPTURE=1 {output} {} five", flatpak()))
            .exits(0)
            .says("the trace goes to");
        here.matches(&driver, &format!("{OWN}/data/vkrepro/traces/{name}.vkr"));
    }
    here.run(&driver, &format!("VKREPRO_CAPTURE=1 VKREPRO_OUTPUT={OWN}/kept.vkr {} five", flatpak()))
        .exits(0);
    here.matches(&driver, &format!("{OWN}/kept.vkr"));
    here.offline("vkrepro layer uninstall --flatpak org.example.Game").says("removed");
}

#[test]
fn capture_lets_the_layer_into_what_flatpak_runs() {
    let (here, driver) = (Scratch::default(), Driver::lavapipe());
    let script = format!(
        r#"#!/bin/bash
        shift; given=()
        while [[ $1 == --* ]]; do
            value=${{1#*=}}
            case $1 in
            --filesystem=*:ro) given+=(--ro-bind "${{value%:ro}}" "${{value%:ro}}") ;;
            --filesystem=*) given+=(--bind "$value" "$value") ;;
            --env=*) given+=(--setenv "${{value%%=*}}" "${{value#*=}}") ;;
            esac
            shift
        done
        exec {} "${{given[@]}}" "$@""#,
        flatpak()
    );
    here.write("flatpak", script);
    let line = format!(
        "chmod +x flatpak; mkdir -p {OWN}; XDG_CACHE_HOME=$PWD/cache vkrepro capture -o t.vkr -- ./flatpak run"
    );
    here.run(&driver, &format!("{line} five")).exits(0).says("next: vkrepro replay t.vkr");
    here.matches(&driver, "t.vkr");
    here.run(&driver, &format!("{line} dies kill")).says("next: vkrepro replay t.vkr");
    assert!(here.read("t.vkr").len() < 10_000 && here.list(&format!("{OWN}/data/vkrepro/traces")).is_empty());
}

#[test]
fn capture_reaches_into_a_container_that_shares_the_home_folder() {
    let here = Scratch::default();
    let inside = format!(r#"{} --bind "$HOME" "$HOME" five"#, sandbox());
    let newer = Driver::swiftshader().with_current_loader();
    let loader = format!("--ro-bind {0} {0} five", vkrepro_tests::current_vulkan("lib").display());
    here.capture(&newer, &format!("-- {}", inside.replace(" five", &format!(" {loader}"))))
        .says("next: vkrepro replay t.vkr");
    here.matches(&newer, "t.vkr");
    // An older loader finds only an installed layer there.
    let older = Driver::lavapipe();
    here.run(&older, &format!("rm t.vkr; vkrepro capture -o t.vkr -- {inside}"))
        .says("vkrepro layer install");
    here.offline("vkrepro layer install");
    here.capture(&older, &format!("-- {inside}")).says("next: vkrepro replay t.vkr");
    here.matches(&older, "t.vkr");
}

#[test]
fn a_trigger_reaches_two_containers_whose_programs_have_one_id() {
    let (here, driver) = (Scratch::default(), Driver::swiftshader());
    here.offline("vkrepro layer install");
    let _programs = ["one", "two"].map(|name| {
        let variables = format!("VKREPRO_CAPTURE=1 VKREPRO_TRIGGER=1 VKREPRO_OUTPUT=$HOME/{name}.vkr");
        here.start(
            &driver,
            &format!(r#"env {variables} {} --bind "$HOME" "$HOME" window headless 100000000"#, sandbox()),
        )
    });
    // Other tests' programs wait too, so only these are named: by the id that they have in there.
    for name in ["one", "two"] {
        let line = format!("vkrepro trigger 2; vkrepro info {name}.vkr");
        wait_until("the trace", || here.run(&driver, &line).out.contains("range ended"));
        assert_eq!(here.matches(&driver, &format!("{name}.vkr --exact"))["frames"], 1);
    }
}
