//! Committed files that are made from the code. `make docs` writes the pages; here they are kept fresh.

use std::collections::BTreeSet;
use std::fs;
use vkrepro_tests::{Display, Driver, Scratch, repository};

const BANNER: &str = "<!-- Written by `make docs`. Do not edit. -->";

fn keep_fresh(page: &str, text: &str) {
    let (path, text) = (repository().join(page), format!("{BANNER}\n{text}"));
    if std::env::var_os("WRITE_DOCS").is_some() {
        fs::write(&path, &text).unwrap();
    }
    assert!(fs::read_to_string(path).unwrap() == text, "{page} is stale: run `make docs`");
}

fn generator_list(name: &str) -> BTreeSet<String> {
    let text = fs::read_to_string(repository().join("api/generator").join(name)).unwrap();
    text.lines().filter(|line| !line.starts_with('#') && !line.is_empty()).map(String::from).collect()
}

#[test]
fn the_command_reference_is_the_help_text() {
    let here = Scratch::default();
    let help = |command: &str| {
        let text = here.offline(&format!("vkrepro {command} --help")).out;
        text.lines().map(|line| format!("{}\n", line.trim_end())).collect::<String>()
    };
    let all = help("");
    let mut page = format!(
        "# Commands\n\n[Scripting](scripting.md) has the JSON fields and environment variables.\n\n```text\n{all}```\n"
    );
    let listed =
        all.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let commands =
        listed.filter(|line| !line.starts_with("   ")).filter_map(|line| line.split_whitespace().next());
    for command in commands.filter(|command| *command != "help") {
        assert!(help(command).contains("Example"), "{command} has no example");
        page += &format!("\n## {command}\n\n```text\n{}```\n", help(command));
    }
    keep_fresh("docs/commands.md", &page);
}

#[test]
fn the_coverage_table_says_what_ran() {
    let (here, display) = (Scratch::default(), Display::start());
    let groups = ["forms", "api", "portability-cases", "midrun-cases", "features"];
    let mut programs: Vec<String> = groups
        .iter()
        .flat_map(|group| here.cases(group).into_iter().map(move |case| format!("{group} {case}")))
        .collect();
    programs.extend(
        [
            "five",
            "window xcb",
            "window xlib",
            "window wayland",
            "window headless",
            "capture-cases wait-across-present",
            "capture-cases polls-for-completion",
        ]
        .map(String::from),
    );
    let _compositor = here.start_compositor();
    let drivers = [Driver::lavapipe(), Driver::swiftshader(), Driver::lavapipe_25()]
        .map(|driver| display.on(driver).on_wayland());
    let mut ran = BTreeSet::new();
    for program in programs {
        // A program that no driver can run counts for nothing; `portability` names those.
        if let Some(driver) = drivers.iter().find(|driver| here.can_run(driver, &program)) {
            here.capture(driver, &format!("-- {program}"));
            here.run(driver, &format!("vkrepro replay t.vkr # {program}")).exits(0);
            let info = here.offline("vkrepro info --json t.vkr").json();
            ran.extend(info["call_counts"].as_object().unwrap().keys().cloned());
        }
    }
    let calls = generator_list("call-ids.txt");
    let extensions: Vec<String> =
        generator_list("extensions.txt").iter().map(|name| format!("`VK_{name}`")).collect();
    let rows: String = calls
        .iter()
        .map(|call| {
            format!(
                "| `{call}` | {} |\n",
                if ran.contains(call) { "run on a real driver" } else { "round-trips only" }
            )
        })
        .collect();
    let introduction = fs::read_to_string(repository().join("tests/e2e/coverage-introduction.md")).unwrap();
    let page = format!(
        "{introduction}\n## Calls\n\nOf {} recorded calls, {} were run.\n\n| Call | Tested |\n|---|---|\n{rows}\n## Extensions\n\n{}\n",
        calls.len(),
        ran.len(),
        extensions.join(",\n")
    );
    keep_fresh("docs/coverage.md", &page);
}

#[test]
fn the_committed_shaders_are_their_sources() {
    let (here, shaders) = (Scratch::default(), repository().join("snapshot/src/shaders"));
    here.offline(&format!("make -C '{}' OUT=\"$PWD\"", shaders.display()));
    assert!(!here.list(".").is_empty());
    for name in here.list(".") {
        assert!(
            here.read(&name) == fs::read(shaders.join(&name)).unwrap(),
            "{name} is stale: run `make shaders`"
        );
    }
}
