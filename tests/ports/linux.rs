//! The packaged Linux build with its two layers, and the 32-bit build.

use crate::place::Place;
use vkrepro_tests::{Driver, LACKS};

/// Both lavapipes; each loader takes the one of its own width.
fn narrow(here: &Place) -> Driver {
    let manifests = ["i686", "x86_64"].map(|name| format!("/usr/share/vulkan/icd.d/lvp_icd.{name}.json"));
    here.lavapipe().with("VK_ICD_FILENAMES", manifests.join(":"))
}

#[test]
fn a_32_bit_program_matches_on_64_bits_and_a_fault_is_seen() {
    let here = Place::new();
    here.capture(&narrow(&here), "-- narrow/five --window");
    here.has_the_five_and_a_window();
    here.capture(&narrow(&here), "--frames 7 -- narrow/window xlib");
    here.matches(&here.lavapipe(), "t.vkr --exact --validate");
    here.run(&narrow(&here), "vkrepro capture -o t.vkr -- narrow/dies kill").exits(137);
    here.run(&narrow(&here), "vkrepro dump t.vkr").exits(0).says("0xdeadf111");
}

#[test]
fn cases_of_each_kind_move_between_the_two_widths() {
    let here = Place::new();
    let (driver, mut ran) = (narrow(&here), 0);
    for group in ["api", "forms", "scenes"] {
        // Unoptimised, a comparison of pictures is slow.
        for case in here.cases(group).into_iter().take(if group == "scenes" { 2 } else { usize::MAX }) {
            for (program, other) in [(format!("narrow/{group}"), "vkrepro"), (group.into(), "vkrepro-32")] {
                let captured = here.run(&driver, &format!("vkrepro capture -o t.vkr -- {program} {case}"));
                if captured.code != LACKS {
                    captured.exits(0);
                    let result =
                        here.run(&driver, &format!("{other} replay t.vkr --json # {case}")).exits(0).json();
                    ran += usize::from(result["result"] == "match");
                }
            }
        }
    }
    assert!(ran > 100, "{ran}");
}

#[test]
fn the_golden_traces_replay_on_32_bits_as_on_64() {
    let here = Place::new();
    // It is another driver, which rounds otherwise.
    here.replays_golden_traces_alike("vkrepro-32", &narrow(&here), &["calls", "frames"]);
}

#[test]
fn both_layers_are_installed_and_need_only_an_old_c_library() {
    let here = Place::new();
    let driver = narrow(&here);
    assert_eq!(here.run(&driver, "vkrepro layer install").exits(0).out.lines().count(), 2);
    for program in ["five", "narrow/five"] {
        here.run(&driver, &format!("rm -f t.vkr; VKREPRO_CAPTURE=1 VKREPRO_OUTPUT=t.vkr {program}")).exits(0);
        here.matches(&driver, "t.vkr --exact");
    }
    for file in [".local/share/vkrepro/*capture.so", ".local/share/vkrepro/*_32.so", "$(command -v vkrepro)"]
    {
        let newest = here
            .run(&driver, &format!("objdump -p {file} | grep -o 'GLIBC_2[.0-9]*' | sort -V | tail -n 1"))
            .exits(0)
            .out;
        assert!(newest.trim().split('.').nth(1).unwrap().parse::<u32>().unwrap() <= 17, "{file}: {newest}");
    }
    here.run(&driver, "vkrepro layer uninstall && ! find .local -type f | grep .").exits(0);
}
