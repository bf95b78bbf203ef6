//! The child process in which a driver runs. It reads its job from standard input, and writes
//! events to standard output.

use super::drivers;
use super::job::Job;
use super::protocol::{Order, SharedProgress};
use super::reporter::Reporter;
use crate::os;
use crate::verdict::Event;
use ash::vk;
use std::fs::File;
use std::io::Write;
use std::sync::{Arc, Mutex};
use std::time::Instant;
use vkrepro_api::CallId;
use vkrepro_edit::{Crash, Failure};
use vkrepro_format::container::Trace;
use vkrepro_replay::gpus::Gpus;
use vkrepro_replay::{Error, Player};
use vkrepro_verify::findings::{CallRef, Missing};

pub fn serve() -> anyhow::Result<u8> {
    let order: Order = serde_json::from_reader(std::io::stdin().lock())?;
    let channel = Arc::new(Mutex::new(os::claim_standard_output()?));
    let shared =
        Arc::new(SharedProgress::map(&File::options().read(true).write(true).open(&order.progress)?)?);
    let progress = shared.get();
    let mut emit = |event: Event| send(&channel, &event);
    let outcome = Trace::open(order.trace.as_ref())
        .map_err(Error::from)
        .and_then(|trace| replay(&order.job, &trace, &shared, &channel, &mut emit));
    let position = progress.position();
    let call = CallRef::new(position.index, position.call);
    send(
        &channel,
        &match outcome {
            Ok(()) => Event::Done,
            Err(Error::Unsupported(missing)) => Event::Missing(missing),
            Err(Error::Driver(vk::Result::ERROR_DEVICE_LOST)) => Event::Crash(Crash {
                kind: Failure::DeviceLost,
                call,
                frame: position.frame,
                message: "the device was lost".into(),
            }),
            Err(error @ Error::Driver(_)) => Event::Missing(vec![Missing {
                what: format!("the means to make this call: {error}"),
                first_needed_by: call,
            }]),
            Err(error) => Event::Error(error.to_string()),
        },
    );
    Ok(0)
}

fn send(channel: &Mutex<File>, event: &Event) {
    if let (Ok(mut channel), Ok(line)) = (channel.lock(), serde_json::to_string(event)) {
        channel.write_all((line + "\n").as_bytes()).ok();
    }
}

fn replay(
    job: &Job,
    trace: &Trace,
    shared: &Arc<SharedProgress>,
    channel: &Arc<Mutex<File>>,
    emit: &mut dyn FnMut(Event),
) -> vkrepro_replay::Result<()> {
    trace.verify()?;
    let (channel, progress, watched) = (channel.clone(), shared.get(), shared.clone());
    let report = move |message| {
        let position = watched.get().position();
        send(&channel, &Event::Validation(message, CallRef::new(position.index, position.call)));
    };
    let validation = job.validate.then(|| Box::new(report) as Box<dyn FnMut(String) + Send>);
    progress.enter(0, CallId::vkCreateInstance);
    drivers::load_searched_first();
    let gpus = std::mem::ManuallyDrop::new(Gpus::open(validation)?);
    progress.leave();
    let gpu = gpus.choose(job.device.as_deref())?;
    let mut reporter = Reporter::new(trace, emit);
    reporter.emit(Event::Device((&gpu.profile.info).into()));
    for _ in 0..=job.repeats {
        let started = Instant::now();
        // After a failure the driver may not survive being cleaned up, and the process ends anyway.
        let mut player = std::mem::ManuallyDrop::new(Player::new(trace, &gpus, gpu, progress)?);
        reporter.play(job, &mut *player)?;
        progress.enter(progress.position().index, CallId::vkDestroyDevice);
        drop(std::mem::ManuallyDrop::into_inner(player));
        progress.leave();
        reporter.emit(Event::Seconds(started.elapsed().as_secs_f64()));
    }
    Ok(())
}

/// Prints every GPU's profile, for `supervisor::devices`.
pub fn list_devices() -> anyhow::Result<u8> {
    let channel = os::claim_standard_output()?;
    drivers::load_searched_first();
    let found =
        Gpus::open(None).map(|gpus| gpus.all.iter().map(|gpu| gpu.profile.clone()).collect::<Vec<_>>());
    serde_json::to_writer(std::io::BufWriter::new(channel), &found.map_err(|error| error.to_string()))?;
    Ok(0)
}
