//! `selftest`: holds a GPU against the reference model, and leaves a small trace of each failure.

mod builder;
mod cases;
mod image;
mod stream;
mod values;

use crate::cli::Selftest;
use crate::output::{file_stem, save_trace};
use crate::replaying::{self, Job};
use crate::show::text;
use crate::terminal::{BAD, GOOD, count, plain, print_json, progress, quoted};
use crate::verdict::{Status, Verdict};
use anyhow::{Context, Result, ensure};
use builder::Builder;
use cases::Case;
use serde::Serialize;
use vkrepro_edit::TraceFile;
use vkrepro_format::profile::Profile;

/// This many cases run together, which saves starting the driver for each.
const CASES_IN_A_TRACE: usize = 100;

#[derive(Serialize)]
struct Failure {
    case: String,
    /// Its `trace` is the file that was written.
    #[serde(flatten)]
    verdict: Verdict,
}

#[derive(Default, Serialize)]
struct Tally {
    result: Status,
    device: String,
    passed: u64,
    /// Cases that need an image which the device cannot make or read.
    skipped: u64,
    failures: Vec<Failure>,
}

struct Sweep<'a> {
    args: &'a Selftest,
    profile: &'a Profile,
    job: Job,
    tally: Tally,
}

impl Sweep<'_> {
    fn trace(&self, cases: &[&Case]) -> Result<TraceFile> {
        let extensions = ["VK_EXT_4444_formats", "VK_KHR_maintenance5"]
            .into_iter()
            .filter(|name| self.profile.extensions.contains(*name));
        let mut builder = Builder::new(self.profile.info.api_version, &extensions.collect::<Vec<_>>());
        for case in cases {
            (case.build)(&mut builder, &case.name);
            builder.submit();
        }
        Job::on_model().record(&builder.finish()?, true)
    }

    /// Cases that do not all pass together are split until each failure stands alone.
    fn run(&mut self, cases: &[&Case]) -> Result<()> {
        let trace = self.trace(cases)?;
        let mut verdict = self.job.run(&trace);
        ensure!(verdict.result != Status::Error, "{}", verdict.error.unwrap_or_default());
        let unread = |case: &Case| {
            verdict.notes.iter().any(|note| note.contains(&case.name) && note.contains("not compared"))
        };
        let differs =
            |case: &Case| verdict.differences.iter().any(|difference| difference.resource == case.name);
        match (verdict.result, cases) {
            (Status::Unsupported | Status::Unchecked, [_]) => self.tally.skipped += 1,
            (Status::Mismatch | Status::Crash, [case]) => {
                let path = self.args.output.join(file_stem(&case.name) + ".vkr");
                std::fs::create_dir_all(&self.args.output)
                    .with_context(|| format!("cannot write {}", self.args.output.display()))?;
                save_trace(&trace, &path)?;
                verdict.trace = path.to_string_lossy().into();
                self.tally.failures.push(Failure { case: case.name.clone(), verdict });
            }
            (Status::Match | Status::Mismatch, _)
                if verdict.difference_count == verdict.differences.len() as u64 =>
            {
                for case in cases {
                    match (differs(case), unread(case)) {
                        (true, _) => self.run(&[case])?,
                        (_, true) => self.tally.skipped += 1,
                        _ => self.tally.passed += 1,
                    }
                }
            }
            _ => cases.chunks(cases.len().div_ceil(2)).try_for_each(|half| self.run(half))?,
        }
        Ok(())
    }
}

pub fn run(args: &Selftest) -> Result<u8> {
    let job = Job { quiet: true, ..Job::on(&args.target) };
    ensure!(!job.is_on_model(), "selftest holds a GPU against the reference model, so it needs a GPU");
    let devices = replaying::devices()?;
    let profile = &devices[vkrepro_replay::gpus::choose(&Vec::from_iter(&devices), job.device.as_deref())?];
    let all = cases::all(profile, args.seed);
    let chosen: Vec<&Case> = all
        .iter()
        .filter(|case| {
            args.only.as_ref().is_none_or(|text| case.name.to_lowercase().contains(&text.to_lowercase()))
        })
        .collect();
    ensure!(!chosen.is_empty(), "no case has {:?} in its name", args.only.as_deref().unwrap_or_default());
    let mut sweep =
        Sweep { args, profile, job, tally: Tally { device: profile.info.name.clone(), ..Tally::default() } };
    for (nth, cases) in chosen.chunks(CASES_IN_A_TRACE).enumerate() {
        progress(format_args!(
            "testing: {} of {} cases, now {}",
            nth * CASES_IN_A_TRACE,
            chosen.len(),
            cases[0].name
        ));
        sweep.run(cases)?;
    }
    let mut tally = sweep.tally;
    let worst =
        tally.failures.iter().map(|failure| failure.verdict.result).max_by_key(|status| status.code());
    tally.result = worst.unwrap_or(if tally.passed > 0 { Status::Match } else { Status::Unchecked });
    if args.json {
        print_json(&tally);
        return Ok(tally.result.code());
    }
    for Failure { case, verdict } in &tally.failures {
        out!("{BAD}failed{BAD:#}: {}; its trace is {}", plain(case), quoted(verdict.trace.as_ref()));
        text::print_lines(
            &verdict.differences.first().map_or(vec![("failure", text::headline(verdict))], text::details),
        );
    }
    let style = if tally.failures.is_empty() { GOOD } else { BAD };
    out!(
        "{style}{} passed, {} failed{style:#} and {} skipped on {}",
        count(tally.passed, "case"),
        tally.failures.len(),
        tally.skipped,
        plain(&tally.device)
    );
    Ok(tally.result.code())
}
