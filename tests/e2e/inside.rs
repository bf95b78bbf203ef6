//! Looking inside a frame: `replay --at`, `history` and `view`.

use serde_json::{Value as Json, json};
use vkrepro_tests::{Display, Driver, Scratch, wait_until};

const TILES_WIDTH: usize = 144;

fn indices(here: &Scratch, call: &str) -> Vec<Json> {
    here.offline(&format!("vkrepro dump t.vkr --json --call {call}"))
        .json_lines()
        .iter()
        .map(|one| one["index"].clone())
        .collect()
}

fn events(here: &Scratch, arguments: &str) -> Vec<Json> {
    here.run(&Driver::discrete(), &format!("vkrepro history t.vkr --json {arguments}")).exits(0).json()["events"].as_array().unwrap().clone()
}

#[test]
fn resources_are_dumped_in_the_middle_of_a_pass() {
    let here = Scratch::default();
    here.capture(&Driver::lavapipe(), "-- suspects tiles");
    let draws = indices(&here, "vkCmdDraw");
    for (driver, nth) in [(Driver::lavapipe_25(), 9), (Driver::discrete(), 10)] {
        let line = format!("vkrepro replay t.vkr --at {} --dump out --validate --json", draws[nth - 1]);
        assert_eq!(here.run(&driver, &line).exits(0).json()["validation"], json!([]));
        let red = |x: usize, y: usize| usize::from(here.read("out/picture.bin")[4 * (y * TILES_WIDTH + x)]);
        assert_eq!(
            [red(8, 24), red(17, 24), red(24, 24), red(40, 24)],
            [9, nth, if nth == 9 { 0 } else { 10 }, 0]
        );
        assert_eq!(here.list("out/pictures"), ["picture.png"]);
    }
    here.run(&Driver::lavapipe(), "vkrepro replay t.vkr --at 99999 --dump out")
        .exits(2)
        .says("no call 99999");
}

/// Each has its own way of beginning, going on with and ending a render pass instance.
#[test]
fn stopping_inside_any_pass_is_valid_and_changes_no_result() {
    let here = Scratch::default();
    for program in [
        "forms multisampled",
        "forms secondary-in-pass",
        "forms dynamic-rendering",
        "forms multiview",
        "race-cases resumed-pass",
    ] {
        here.capture(&Driver::lavapipe(), &format!("-- {program}"));
        for index in indices(&here, "vkCmdClearAttachments") {
            let line = format!("vkrepro replay t.vkr --at {index} --dump out --validate --json # {program}");
            assert_eq!(
                here.run(&Driver::lavapipe_25(), &line).exits(0).json()["validation"],
                json!([]),
                "{program}"
            );
        }
        here.run(&Driver::lavapipe_25().validated(), &format!("vkrepro view t.vkr # {program}"))
            .exits(0)
            .is_valid();
    }
}

#[test]
fn history_lists_only_what_changed_the_place() {
    let here = Scratch::default();
    here.capture(&Driver::lavapipe(), "-- suspects tiles");
    let (draws, found) = (indices(&here, "vkCmdDraw"), events(&here, "--resource picture --at 17,24"));
    let of = |field: &str| Vec::from_iter(found.iter().map(|one| one[field].clone()));
    assert_eq!(
        of("index"),
        [indices(&here, "vkCmdBeginRenderPass")[0].clone(), draws[8].clone(), draws[9].clone()]
    );
    assert_eq!(of("after_bytes"), ["000000ff", "0900ffff", "0aff00ff"]);
    assert!(found[0]["before"] == "undefined" && found[2]["before"] == found[1]["after"], "{found:?}");
    for (arguments, message) in [
        ("picture --at 144,0", "outside"),
        ("picture --at 4", "X,Y"),
        ("nothing --at 4", "no buffer or image"),
        ("picture --at 0,0 --mip 1", "1 mip"),
    ] {
        here.run(&Driver::lavapipe(), &format!("vkrepro history t.vkr --resource {arguments}"))
            .exits(2)
            .says(message);
    }

    here.capture(&Driver::lavapipe(), "-- suspects chain");
    let found = events(&here, "--resource link-2 --at 0x15");
    assert_eq!(Vec::from_iter(found.iter().map(|one| &one["call"])), ["vkCmdFillBuffer", "vkCmdDispatch"]);
    assert!(found[1]["after"].as_str().unwrap().contains("15.0"), "{found:?}");
}

#[test]
fn the_view_of_a_failing_trace_opens_at_the_culprit() {
    let here = Scratch::default();
    here.capture(&Driver::lavapipe(), "-- suspects tiles");
    here.run(&Driver::wrapped().with("TEST_DRIVER_DROP", "23"), "vkrepro view t.vkr").exits(0).says("t.html");
    here.works_in_a_browser("t.html", "culprit-view.js");
}

/// Frame 20 of Neverball's title scene, which goes on until it is stopped.
fn capture_a_game(here: &Scratch) {
    here.offline("mkdir .neverball");
    here.write(".neverball/neverballrc", "fullscreen 0\nwidth 320\nheight 240\nvsync 0\n");
    let display = Display::start();
    let driver = display.on(Driver::lavapipe()).under_zink().with("SDL_AUDIODRIVER", "dummy");
    let mut game = here.start(&driver, "vkrepro capture -o t.vkr --frames 20 -- /usr/games/neverball");
    wait_until("the frame", || here.run(&driver, "vkrepro info t.vkr").out.contains("range ended"));
    game.signal(libc::SIGTERM);
    game.wait();
}

#[test]
fn the_page_of_a_games_frame_has_the_history_of_a_texel() {
    let (here, driver, [x, y]) = (Scratch::default(), Driver::lavapipe(), [160, 200]);
    capture_a_game(&here);
    here.run(&driver, "vkrepro view t.vkr && vkrepro replay t.vkr --dump out").exits(0).says("out/pictures");
    assert!(here.list("out/pictures").contains(&"presented.png".into()));
    let id = |file: String| Some(file.strip_prefix("swapchain-image-")?.strip_suffix(".png")?.to_string());
    let id = here.list("out").into_iter().find_map(id).unwrap();
    let found = here.run(&driver, &format!("vkrepro history t.vkr --json --resource {id} --at {x},{y}"));
    let events = found.exits(0).json()["events"].as_array().unwrap().clone();
    let last = events.last().unwrap();
    let presented = &here.read(&format!("out/swapchain-image-{id}.bin"))[4 * (320 * y + x)..][..4];
    assert_eq!(last["after_bytes"], String::from_iter(presented.iter().map(|byte| format!("{byte:02x}"))));
    assert!(events.len() > 1 && indices(&here, "vkCmdDraw").contains(&last["index"]), "{events:?}");

    let calls = Vec::from_iter(events.iter().map(|one| &one["index"]));
    let wanted = json!({ "x": x, "y": y, "name": "swapchain", "calls": calls });
    here.write("t.html", [here.read("t.html"), format!("<p id=wanted>{wanted}</p>").into_bytes()].concat());
    here.works_in_a_browser("t.html", "history-view.js");
}
