//! Seeded random programs, judged by their own readback. On an honest driver replay must match. With one
//! command dropped or spoiled, it must differ whenever the program's digest does.
//! tests/programs/README.md says how to run other seeds.

use std::io::Write;
use std::ops::RangeInclusive;
use std::sync::Mutex;
use vkrepro_tests::{Driver, Ran, Scratch, built};

const QUICK_SEEDS: RangeInclusive<u32> = 1..=32;
/// Rare shapes: partial writes among what aliases left behind, and garbage copied into a linear image.
const RARE_SEEDS: [u32; 7] = [789, 862, 1387, 1458, 1659, 1713, 1812];
const VALIDATED_SEEDS: RangeInclusive<u32> = 1..=16;
const FAILURES_SHOWN_IN_FULL: usize = 5;

#[derive(Clone, Copy, PartialEq)]
enum Gpu {
    Lavapipe,
    Discrete,
}

impl Gpu {
    const ALL: [Gpu; 2] = [Gpu::Lavapipe, Gpu::Discrete];

    fn name(self) -> &'static str {
        match self {
            Gpu::Lavapipe => "lavapipe",
            Gpu::Discrete => "discrete",
        }
    }

    /// The discrete GPU's seeds take turns at the ways in which replay can come by its addresses.
    fn capturing(self, seed: u32) -> Driver {
        let driver = match (self, seed % 4) {
            (Gpu::Lavapipe, _) => Driver::wrapped().over_lavapipe_25(),
            (Gpu::Discrete, 0) => Driver::hardware("all,-opaque-addresses"),
            (Gpu::Discrete, 1) => Driver::hardware("all,-low-addresses"),
            (Gpu::Discrete, _) => Driver::hardware("all"),
        };
        // Starting a process is most of a seed's cost, and these make it cheaper.
        driver
            .with("NODEVICE_SELECT", "1")
            .with("MESA_DISK_CACHE_MULTI_FILE", "1")
            .with("LP_NUM_THREADS", "1")
    }

    fn replaying(self, seed: u32) -> Driver {
        match (self, seed % 4) {
            (Gpu::Discrete, 2) => self.capturing(seed).with("TEST_DRIVER_FAULT", "memory-address-taken"),
            _ => self.capturing(seed),
        }
    }
}

fn setting(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

fn chosen_seeds() -> Vec<u32> {
    let Some(text) = setting("VKREPRO_SEEDS") else { return QUICK_SEEDS.chain(RARE_SEEDS).collect() };
    let (first, last) = text.split_once('-').unwrap_or((&text, &text));
    match (first.parse(), last.parse()) {
        (Ok(first), Ok(last)) if 0 < first && first <= last => (first..=last).collect(),
        _ => panic!("VKREPRO_SEEDS={text} is not like 7 or 1-2000"),
    }
}

fn chosen_gpus() -> Vec<Gpu> {
    let name = setting("VKREPRO_SEEDS_ON");
    let chosen = |gpu: &Gpu| name.as_ref().is_none_or(|name| name == gpu.name());
    let gpus: Vec<Gpu> = Gpu::ALL.into_iter().filter(chosen).collect();
    assert!(!gpus.is_empty(), "VKREPRO_SEEDS_ON is neither lavapipe nor discrete");
    gpus
}

fn program(seed: u32) -> String {
    let without = setting("VKREPRO_SEEDS_WITHOUT").map(|features| format!(" --without {features}"));
    format!("random-program {seed}{}", without.unwrap_or_default())
}

/// The rest of the program's line that starts with this word.
fn line<'a>(ran: &'a Ran, word: &str) -> Option<&'a str> {
    ran.out.lines().find_map(|line| line.strip_prefix(word)?.strip_prefix(' '))
}

fn with_fault(driver: Driver, native: &Ran) -> Option<Driver> {
    let tag = |word| line(native, word).map(|tag| tag.parse().unwrap());
    match (tag("drop"), tag("spoil")) {
        (Some(tag), _) => Some(driver.dropping(tag)),
        (_, Some(tag)) => Some(driver.spoiling(tag)),
        _ => None,
    }
}

struct Failure {
    seed: u32,
    what: &'static str,
    /// As a shell takes them. The last one went wrong.
    commands: Vec<String>,
    ran: Ran,
}

/// One seed on one GPU.
struct Trial<'a> {
    here: &'a Scratch,
    seed: u32,
    commands: Vec<String>,
}

impl Trial<'_> {
    fn expect(
        &mut self,
        driver: &Driver,
        line: &str,
        is_right: impl Fn(&Ran) -> bool,
        what: &'static str,
    ) -> Result<(), Box<Failure>> {
        let variables = driver.variables.iter().map(|(name, value)| format!("{name}={} ", value.display()));
        self.commands.push(variables.collect::<String>() + line);
        let ran = self.here.run(driver, &format!("exec timeout -k 5 60 {line}"));
        if is_right(&ran) {
            return Ok(());
        }
        Err(Box::new(Failure { seed: self.seed, what, commands: self.commands.clone(), ran }))
    }

    fn judge(&mut self, gpu: Gpu, native: &Ran, fault_shows: bool) -> Result<(), Box<Failure>> {
        let result_is = |ran: &Ran, wanted: &str| {
            serde_json::from_str::<serde_json::Value>(&ran.out).is_ok_and(|json| json["result"] == wanted)
        };
        let (range, program) = (line(native, "capture").unwrap_or_default(), program(self.seed));
        self.expect(
            &gpu.capturing(self.seed),
            &format!("vkrepro capture -o {}.vkr {range} -- {program}", gpu.name()),
            |ran| ran.code == 0 && line(ran, "digest") == line(native, "digest"),
            "the program fails or reads other values under capture",
        )?;
        let (replay, honest) =
            (format!("vkrepro replay --json {}.vkr", gpu.name()), gpu.replaying(self.seed));
        self.expect(
            &honest,
            &format!("{replay} --exact"),
            |ran| ran.code == 0 && result_is(ran, "match"),
            "an honest replay does not match",
        )?;
        match with_fault(honest, native).filter(|_| fault_shows) {
            Some(faulty) => self.expect(
                &faulty,
                &replay,
                |ran| ran.code == 1 && result_is(ran, "mismatch"),
                "a fault that changes the readback is not found",
            ),
            None => Ok(()),
        }
    }
}

#[derive(Default)]
struct Tally {
    seeds: usize,
    faults_that_show: usize,
    faults_found: usize,
    failures: Vec<Failure>,
}

/// The digest is the same on every honest device, so the runs without the layer serve both GPUs.
fn try_seed(seed: u32, tallies: &[(Gpu, Mutex<Tally>)]) {
    let (here, lavapipe) = (Scratch::default(), Gpu::Lavapipe.capturing(seed));
    let native = here.run(&lavapipe, &program(seed)).exits(0).says("digest");
    let fault_shows = with_fault(lavapipe, &native).is_some_and(|faulty| {
        line(&here.run(&faulty, &program(seed)).exits(0), "digest") != line(&native, "digest")
    });
    for (gpu, tally) in tallies {
        let outcome = Trial { here: &here, seed, commands: Vec::new() }.judge(*gpu, &native, fault_shows);
        let mut tally = tally.lock().unwrap();
        tally.seeds += 1;
        tally.faults_that_show += usize::from(fault_shows);
        tally.faults_found += usize::from(fault_shows && outcome.is_ok());
        tally.failures.extend(outcome.err().map(|failure| *failure));
    }
}

fn in_full(gpu: Gpu, failure: &Failure) -> String {
    let Failure { seed, what, commands, ran } = failure;
    let without =
        setting("VKREPRO_SEEDS_WITHOUT").map(|features| format!("VKREPRO_SEEDS_WITHOUT={features} "));
    format!(
        "seed {seed} on {name}: {what}\n  \
         again: {}VKREPRO_SEEDS={seed} VKREPRO_SEEDS_ON={name} cargo test --test e2e replay_differs\n  \
         in words: {}/{} --describe\n  $ {}\n  exit {}: {:.1500}{:.1000}\n",
        without.unwrap_or_default(),
        built().display(),
        program(*seed),
        commands.join("\n  $ "),
        ran.code,
        ran.out,
        ran.err,
        name = gpu.name(),
    )
}

fn summary(gpu: Gpu, tally: &Tally) -> String {
    let mut text = format!(
        "{}: {} seeds, {} faults changed the readback, {} found, {} seeds failed\n",
        gpu.name(),
        tally.seeds,
        tally.faults_that_show,
        tally.faults_found,
        tally.failures.len()
    );
    let mut seeds_by_kind = std::collections::BTreeMap::<_, Vec<_>>::new();
    for failure in &tally.failures {
        seeds_by_kind.entry(failure.what).or_default().push(failure.seed.to_string());
    }
    for (what, seeds) in seeds_by_kind {
        text += &format!("  {what}: {}\n", seeds.join(" "));
    }
    text
}

#[test]
fn replay_differs_whenever_the_readback_does() {
    let seeds = Mutex::new(chosen_seeds().into_iter());
    let tallies: Vec<_> = chosen_gpus().into_iter().map(|gpu| (gpu, Mutex::default())).collect();
    let next_seed = || seeds.lock().unwrap().next();
    std::thread::scope(|scope| {
        // One more than the cores, since a seed also spends time waiting.
        for _ in 0..=std::thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| std::iter::from_fn(next_seed).for_each(|seed| try_seed(seed, &tallies)));
        }
    });
    let mut details = String::new();
    for (gpu, tally) in tallies {
        let mut tally = tally.into_inner().unwrap();
        tally.failures.sort_by_key(|failure| failure.seed);
        // Unlike `eprint!`, this shows when the test passes too.
        std::io::stderr().write_all(summary(gpu, &tally).as_bytes()).unwrap();
        details.extend(tally.failures.iter().take(FAILURES_SHOWN_IN_FULL).map(|one| in_full(gpu, one)));
        let few_seeds = tally.seeds < QUICK_SEEDS.count();
        assert!(few_seeds || tally.faults_that_show >= tally.seeds / 4, "too few faults show");
    }
    assert!(details.is_empty(), "\n{details}");
}

#[test]
fn random_programs_are_valid_and_agree_between_devices() {
    let here = Scratch::default();
    for seed in VALIDATED_SEEDS {
        let plain = here.run(&Gpu::Lavapipe.capturing(seed), &program(seed)).exits(0).says("digest");
        let validated = Gpu::Discrete.capturing(seed).validated_with_synchronization();
        let checked = here.run(&validated, &program(seed)).exits(0).is_valid();
        assert_eq!(line(&checked, "digest"), line(&plain, "digest"), "seed {seed}");
    }
}
