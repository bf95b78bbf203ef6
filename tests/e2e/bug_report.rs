//! From a failing trace to a bug report: bisect, reduce, export, assemble and the reports.

use vkrepro_tests::{Driver, Scratch};

const HOSTILE: &str = "</script><script>document.title='broken'</script> */ ../x \u{1b}[31m ]]>";

/// Writes `t.vkr`: the five commands, with every resource under a hostile name.
fn hostile_names(here: &Scratch) {
    // With no checkpoint before the readback, a fault shows in a picture and in a buffer.
    here.capture(&Driver::lavapipe(), "--check frame -- five");
    let mut lines = here.offline("vkrepro dump --json --data t.vkr").json_lines();
    let names = lines.iter_mut().filter_map(|line| line.pointer_mut("/args/pNameInfo/pObjectName"));
    let renamed = names.map(|name| std::mem::replace(name, HOSTILE.into())).collect::<Vec<_>>();
    assert!(renamed.contains(&"color".into()), "{renamed:?}");
    here.write("t.jsonl", lines.iter().map(|line| format!("{line}\n")).collect::<String>());
    here.offline("vkrepro assemble t.jsonl -o t.vkr");
}

#[track_caller]
fn assert_few_commands(here: &Scratch, trace: &str) {
    let commands = here.offline(&format!("vkrepro dump {trace} --json --call vkCmd")).json_lines();
    assert!((1..=10).contains(&commands.len()), "{commands:#?}");
}

#[test]
fn one_wrong_command_among_2500() {
    for (kind, call) in [
        ("fill", "vkCmdFillBuffer"),
        ("update", "vkCmdUpdateBuffer"),
        ("clear-color", "vkCmdClearColorImage"),
        ("clear-depth", "vkCmdClearDepthStencilImage"),
        ("clear-attachments", "vkCmdClearAttachments"),
    ] {
        let (here, faulty) =
            (Scratch::default(), Driver::faulty(kind).with("TEST_DRIVER_VALUE", "0x3f123456"));
        here.capture(&Driver::lavapipe(), &format!("-- needle {kind}"));
        let culprit = here.run(&faulty, "vkrepro bisect t.vkr --json").exits(1).json()["culprit"].clone();
        let calls = here.offline(&format!("vkrepro dump t.vkr --json --call {call}")).json_lines();
        let named = calls.iter().find(|one| one["index"] == culprit["index"]).unwrap().to_string();
        let spellings = [0x3f123456.to_string(), "5634123f".into(), f32::from_bits(0x3f123456).to_string()];
        assert!(spellings.iter().any(|value| named.contains(value)), "{named}");

        here.run(&faulty, "vkrepro reduce t.vkr -o small.vkr").exits(0);
        assert_few_commands(&here, "small.vkr");
        assert!(here.read("small.vkr").len() < 4096);
        here.differs(&faulty, "small.vkr");
        here.matches(&Driver::swiftshader(), "small.vkr --validate");

        here.offline("vkrepro export small.vkr -o c && cd c && cc -Wall -Werror main.c -lvulkan");
        here.run(&faulty, "cd c && ./a.out").exits(1);
        here.run(&Driver::swiftshader().validated(), "cd c && ./a.out").exits(0).is_valid();
    }
}

#[test]
fn a_hang_is_bisected_and_reduced() {
    let (here, faulty) = (Scratch::default(), Driver::faulty("hang-partial-msaa"));
    here.capture(&Driver::lavapipe(), "-- driver-cases partial-multisampled-clear");
    let found = here.run(&faulty, "vkrepro bisect t.vkr --json --timeout 1").exits(4).json();
    assert_eq!(found["culprit"]["call"], "vkCmdClearAttachments");
    here.run(&faulty, "vkrepro reduce t.vkr -o small.vkr --timeout 1").exits(0);
    assert_few_commands(&here, "small.vkr");
    here.run(&faulty, "vkrepro replay small.vkr --timeout 1").exits(4);
    here.matches(&Driver::lavapipe(), "small.vkr --validate");
}

#[test]
fn exported_programs_build_and_pass() {
    let here = Scratch::default();
    for program in [
        "forms multisampled",
        "forms secondary-in-pass",
        "forms dynamic-rendering",
        "api graphics",
        "api descriptor-templates",
        "api occlusion-query",
        "api address-uploaded",
        "capture-cases write-after-submit",
        "portability-cases tight-packing",
        "portability-cases linear-row-pitch",
    ] {
        here.capture(&Driver::lavapipe(), &format!("-- {program}"));
        here.offline(&format!(
            "rm -rf c && vkrepro export t.vkr -o c && cd c && cc -Wall -Werror main.c -lvulkan # {program}"
        ));
        for driver in [Driver::lavapipe(), Driver::discrete(), Driver::lavapipe_25()] {
            here.run(&driver, &format!("cd c && ./a.out # {program}")).exits(0);
        }
    }
}

#[test]
fn an_edited_dump_assembles_in_any_encoding() {
    let here = Scratch::default();
    here.capture(&Driver::lavapipe(), "-- five");
    let dump = here.offline("vkrepro dump --json --data t.vkr").out;
    let windows = format!("\u{feff}{}", dump.replace('\n', "\r\n\r\n"));
    for bytes in [windows.clone().into_bytes(), windows.encode_utf16().flat_map(u16::to_le_bytes).collect()] {
        here.write("t.jsonl", bytes);
        assert_eq!(
            here.offline("vkrepro assemble t.jsonl -o u.vkr && vkrepro dump --json --data u.vkr").out,
            dump
        );
    }
    here.write("t.jsonl", dump.replace("\"data\":3405705229", "\"data\":7"));
    here.offline("vkrepro assemble t.jsonl -o u.vkr");
    assert_eq!(here.differs(&Driver::lavapipe(), "u.vkr")[0]["resource"], "fill");

    let line = 1 + dump.lines().position(|line| line.contains("vkCmdFillBuffer")).unwrap();
    here.write("t.jsonl", dump.replace("\"data\":3405705229", "\"data\":\"seven\""));
    let before = here.read("u.vkr");
    here.run(&Driver::none(), "vkrepro assemble t.jsonl -o u.vkr")
        .exits(2)
        .says(&format!("line {line}"))
        .says("data");
    assert_eq!(here.read("u.vkr"), before);
}

#[test]
fn names_stay_text_in_every_output() {
    let (here, faulty) = (Scratch::default(), Driver::faulty("clear-color"));
    hostile_names(&here);
    for (command, code) in
        [("replay t.vkr --junit r.xml --dump out/dump", 1), ("dump t.vkr", 0), ("bisect t.vkr", 1)]
    {
        let ran = here.run(&faulty, &format!("vkrepro {command}")).exits(code).says("document.title");
        assert!(!ran.out.contains('\u{1b}') && !ran.err.contains('\u{1b}'), "{ran:#?}");
    }
    assert_eq!(here.list("out"), ["dump"]);
    here.offline(r#"python3 -c "import xml.etree.ElementTree as x; assert x.parse('r.xml').find('.//failure') is not None""#);
    here.offline("vkrepro export t.vkr -o c && cd c && cc -Wall -Werror main.c -lvulkan");
    assert!(!here.run(&faulty, "cd c && ./a.out").exits(1).out.contains('\u{1b}'));
}

#[test]
fn the_report_works_in_a_browser() {
    let here = Scratch::default();
    hostile_names(&here);
    here.run(&Driver::faulty("clear-attachments"), "vkrepro replay t.vkr --report r.html").exits(1);
    here.works_in_a_browser("r.html", "report.js");
}

#[test]
fn a_folder_of_traces_is_a_suite() {
    let here = Scratch::default();
    here.offline("mkdir suite && echo text > suite/c.vkr");
    here.run(
        &Driver::lavapipe(),
        "vkrepro capture -o suite/a.vkr -- five && vkrepro capture -o suite/b.vkr -- forms mips",
    )
    .exits(0);
    let ran = here.run(&Driver::faulty("fill"), "vkrepro replay suite --json --junit r.xml").exits(2);
    let results: Vec<String> =
        ran.json_lines().iter().map(|one| one["result"].as_str().unwrap().into()).collect();
    assert_eq!(results, ["mismatch", "match", "error"]);
    assert_eq!(String::from_utf8(here.read("r.xml")).unwrap().matches("<testcase").count(), 3);
}
