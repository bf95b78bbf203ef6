//! Trace files that are cut off or corrupted.

use crate::caps;
use fastrand::Rng;
use vkrepro_api::Error;
use vkrepro_format::container::{Journal, Trace, Writer};
use vkrepro_robustness::{container, forge, golden, mutate};
use vkrepro_tracking::Entry;

const CORRUPTIONS: usize = 10_000;

fn corruptions(file: &[u8], seed: u64) -> impl Iterator<Item = Vec<u8>> {
    let mut rng = Rng::with_seed(seed);
    std::iter::repeat_with(move || mutate::bytes(&mut rng, file)).flatten()
}

fn entries(file: &[u8]) -> Vec<Entry> {
    Trace::from_bytes(file.to_vec()).unwrap().entries().map(Result::unwrap).collect()
}

#[test]
fn sound_files_open_without_a_warning() {
    for sample in golden::all() {
        for file in [sample.file.clone(), forge::unpacked(&sample.file, true)] {
            assert_eq!(container(&file).unwrap(), None, "{}", sample.name);
        }
        assert_eq!(forge::repaired(&sample.file), sample.file);
    }
}

#[test]
fn a_cut_off_file_gives_its_whole_blocks_and_a_warning() {
    for sample in golden::small() {
        let (file, all) = (&sample.file, entries(&sample.file));
        let index = forge::blocks(file).last().unwrap().start;
        let answers = caps::run(container, (0..file.len()).map(|end| file[..end].to_vec()));
        for (end, answer) in answers.into_iter().enumerate() {
            if end < forge::HEADER.len() {
                assert!(answer.is_err(), "{} cut at {end}", sample.name);
                continue;
            }
            assert!(answer.unwrap().is_some_and(|warning| warning.contains("cut off")), "cut at {end}");
            let kept = entries(&file[..end]);
            assert!(all.starts_with(&kept) && (end < index || kept == all), "{} cut at {end}", sample.name);
        }
    }
}

#[test]
fn damage_is_named_with_its_offset() {
    let file = golden::named("five").file;
    let inputs: Vec<_> = corruptions(&file, 1).take(CORRUPTIONS).collect();
    for (input, answer) in inputs.iter().zip(caps::run(container, inputs.clone())) {
        let first = file.iter().zip(input).take_while(|(sound, own)| sound == own).count() as u64;
        match answer {
            Ok(Some(warning)) => assert!(warning.contains("byte offset"), "{warning}"),
            Err(Error::Foreign(_) | Error::Newer(_)) if first < 12 => {}
            // The offset is that of a block, and a change of up to eight bytes may touch two.
            Err(Error::Damaged { offset, .. }) => assert!(offset < first + 8, "{offset} is after {first}"),
            other => panic!("damage at byte {first} gave {other:?}"),
        }
    }
}

#[test]
fn damage_under_right_checksums_is_survived() {
    let file = golden::named("five").file;
    for form in [forge::unpacked(&file, false), forge::unpacked(&file, true), file] {
        let answers =
            caps::run(container, corruptions(&form, 2).take(CORRUPTIONS).map(|one| forge::repaired(&one)));
        let past_checksums = |answer: &&Result<_, Error>| {
            answer.as_ref().is_err_and(|error| !error.to_string().contains("checksum"))
        };
        assert!(answers.iter().filter(past_checksums).count() > CORRUPTIONS / 10);
    }
}

#[test]
fn a_damaged_journal_is_survived() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("unfinished.vkr");
    let source = Trace::from_bytes(golden::named("five").file).unwrap();
    let mut writer = Writer::new(Journal::create(&path, false).unwrap());
    source.entries().for_each(|entry| writer.copy(&source, entry.unwrap()).unwrap());
    let file = std::fs::read(&path).unwrap();
    assert_eq!(entries(&file).len(), source.entries().count());

    // Nearly all of a journal is zeros that nothing reads. The first bytes in use after the file's
    // header are a slot's length and mark.
    let used: Vec<usize> = (forge::HEADER.len()..file.len()).filter(|at| file[*at] != 0).collect();
    let mut rng = Rng::with_seed(3);
    let damaged = |round: usize| {
        let mut copy = file.clone();
        let at = if round < 64 { used[0] + round % 16 } else { used[rng.usize(..used.len())] };
        copy[at] = rng.u8(..);
        copy
    };
    caps::run(container, (0..300).map(damaged));
}

#[test]
fn a_newer_version_says_to_upgrade() {
    let mut file = golden::named("five").file;
    file[8] = vkrepro_format::container::FORMAT_VERSION as u8 + 1;
    assert!(container(&file).unwrap_err().to_string().contains("upgrade"));
}
