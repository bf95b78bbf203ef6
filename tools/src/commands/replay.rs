//! `replay` and `diff`.

use crate::cli::{Diff, Outputs, Replay};
use crate::diagnosing;
use crate::input;
use crate::output::{check_writable, file_stem, write_file};
use crate::replaying::{Devices, Job, PICTURES};
use crate::show::{junit, report, text};
use crate::terminal::{plain, print_json, quoted};
use crate::verdict::{Status, Verdict};
use anyhow::{Context, Result, ensure};
use std::path::{Path, PathBuf};
use vkrepro_replay::OtherTrace;

/// A folder stands for the traces in it.
fn expand(given: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut all = Vec::new();
    for path in given {
        let Ok(entries) = std::fs::read_dir(path) else {
            all.push(path.clone());
            continue;
        };
        let is_trace = |path: &PathBuf| {
            [".vkr", ".vkr.gz", ".vkr.zip"].iter().any(|ending| path.to_string_lossy().ends_with(ending))
        };
        let listed: std::io::Result<Vec<PathBuf>> = entries.map(|entry| Ok(entry?.path())).collect();
        let mut inside = listed.with_context(|| path.display().to_string())?;
        inside.retain(is_trace);
        ensure!(!inside.is_empty(), "{}: it is a folder with no .vkr file in it", path.display());
        inside.sort();
        all.extend(inside);
    }
    Ok(all)
}

pub fn show(verdict: &Verdict, json: bool, named: bool) {
    if !json {
        return text::print(verdict, named);
    }
    print_json(verdict);
    verdict.error.iter().for_each(|error| say!("{}", plain(error)));
    verdict
        .warnings
        .iter()
        .for_each(|warning| say!("warning: {}: {}", plain(&verdict.trace), plain(warning)));
}

pub fn write_report(verdicts: &[Verdict], outputs: &Outputs) -> Result<()> {
    if let Some(path) = &outputs.report {
        write_file(path, report::document(verdicts, None).as_bytes())?;
        say!("wrote {}", quoted(path));
    }
    Ok(())
}

fn finish(verdicts: &[Verdict], outputs: &Outputs) -> Result<u8> {
    write_report(verdicts, outputs)?;
    Ok(verdicts.iter().map(|verdict| verdict.result.code()).max().unwrap_or(0))
}

fn replay_one(args: &Replay, job: &Job, path: &Path) -> Result<Verdict> {
    let input = input::open(path)?;
    if let Some(index) = args.at {
        let ran = Job { fill: true, ..job.clone() }.run(&vkrepro_edit::inside::until(&input.trace, index)?);
        return Ok(Verdict { trace: path.to_string_lossy().into(), ..ran });
    }
    if job.record.is_none() || input.trace.summary().checks.count > 0 {
        let mut verdict = job.run_and_confirm(&input);
        if args.outputs.report.is_some() && !args.no_diagnose && !job.is_on_model() && verdict.fails() {
            let mut devices = Devices::of(&args.target, job.strictness, None)?;
            verdict.diagnosis = Some(diagnosing::diagnose(&mut devices, &input, &verdict));
        }
        return Ok(verdict.worst_first());
    }
    // There is nothing to compare with, but there can be results to record.
    let ran = Job { fill: true, ..job.clone() }
        .run_and_confirm(&vkrepro_edit::with_blank_checkpoints(&input.trace)?);
    Ok(Verdict { trace: path.to_string_lossy().into(), ..ran })
}

/// How many traces have each result.
fn tally(verdicts: &[Verdict]) -> String {
    let statuses = [
        Status::Match,
        Status::Unchecked,
        Status::Mismatch,
        Status::Unsupported,
        Status::Crash,
        Status::Error,
    ];
    let counted = |status: Status| {
        let count = verdicts.iter().filter(|verdict| verdict.result == status).count();
        (count > 0).then(|| format!("{count} {}", status.name()))
    };
    statuses.into_iter().filter_map(counted).collect::<Vec<_>>().join(", ")
}

pub fn run(args: &Replay) -> Result<u8> {
    let traces = expand(&args.traces)?;
    let several = traces.len() > 1;
    ensure!(!several || args.record.is_none(), "--record takes one trace");
    let files = [&args.outputs.report, &args.junit, &args.record].into_iter().flatten();
    files
        .filter(|path| path.metadata().is_ok_and(|found| found.is_file() || found.is_dir()) || !path.exists())
        .try_for_each(|path| check_writable(path))?;
    let job = Job {
        strictness: args.comparison.strictness(),
        no_check: args.no_check,
        repeats: args.loops - 1,
        validate: args.validate,
        window: args.window,
        record: args.record.clone().map(Into::into),
        lists_left_out: args.outputs.json || args.outputs.report.is_some(),
        excerpts: args.outputs.report.is_some(),
        ..Job::on(&args.target)
    };
    ensure!(
        !job.is_on_model() || !(args.window || args.validate || args.dump.is_some()),
        "--dump, --window and --validate need a GPU, not the reference model"
    );
    let mut verdicts = Vec::new();
    for (nth, path) in traces.iter().enumerate() {
        let own_folder =
            format!("{}-{}", nth + 1, file_stem(&path.file_stem().unwrap_or_default().to_string_lossy()));
        let dump = args
            .dump
            .as_ref()
            .map(|folder| if several { folder.join(own_folder) } else { folder.clone() }.into());
        let verdict = replay_one(args, &Job { dump, ..job.clone() }, path)
            .unwrap_or_else(|error| Verdict::failed(path, &error));
        show(&verdict, args.outputs.json, several);
        if verdict.fails() && verdict.diagnosis.is_none() && !args.outputs.json && !job.is_on_model() {
            let device = job.device.as_ref().map(|wish| format!(" --device {}", quoted(wish.as_ref())));
            say!("next: vkrepro diagnose {}{}", quoted(path), device.unwrap_or_default());
        }
        verdicts.push(verdict);
    }
    if several && !args.outputs.json {
        out!("\n{} traces: {}", verdicts.len(), tally(&verdicts));
    }
    if let Some(folder) =
        args.dump.as_ref().map(|folder| folder.join(PICTURES)).filter(|folder| folder.is_dir())
    {
        say!("the presented picture and the render targets are in {}", quoted(&folder));
    }
    args.junit.iter().try_for_each(|path| write_file(path, junit::document(&verdicts).as_bytes()))?;
    args.record
        .iter()
        .filter(|_| verdicts[0].require_ran().is_ok())
        .for_each(|path| say!("wrote {}", quoted(path)));
    finish(&verdicts, &args.outputs)
}

pub fn diff(args: &Diff) -> Result<u8> {
    let (first, second) = (input::open(&args.first)?, input::open(&args.second)?);
    let second_name = || args.second.display().to_string();
    second.trace.verify().with_context(second_name)?;
    let job = Job {
        strictness: args.comparison.strictness(),
        excerpts: args.outputs.report.is_some(),
        ..Job::default()
    };
    let mut verdict =
        job.run_here(&first, &mut OtherTrace::new(&second.trace).with_context(second_name)?).worst_first();
    verdict.warnings.extend(second.trace.warning().map(|warning| format!("{}: {warning}", second_name())));
    show(&verdict, args.outputs.json, false);
    finish(&[verdict], &args.outputs)
}
