//! The typed views are total: whichever of its pointers are null, the tracker takes a call or
//! refuses it, and never panics.

use crate::caps;
use fastrand::Rng;
use vkrepro_api::{Call, CallId, Class, Id, Kind, wire};
use vkrepro_robustness::forge::{self, CALL_RECORD};
use vkrepro_robustness::random::{self, Generator};
use vkrepro_robustness::{container, golden};
use vkrepro_tracking::state::Batch;

/// In each round, one in this many pointers is null.
const ODDS: [u8; 6] = [1, 2, 3, 5, 10, u8::MAX];

/// A sound trace up to the last submission that has commands, while its objects are alive.
struct Scene {
    records: Vec<u8>,
    objects: Vec<(Kind, Id)>,
    batch: Batch,
}

fn record(call: &Call) -> Vec<u8> {
    let mut body = Vec::new();
    wire::encode(call, &mut body);
    forge::record(CALL_RECORD, &body)
}

impl Scene {
    fn of(records: &[u8]) -> Option<Scene> {
        let parts: Vec<(u8, &[u8])> = forge::split(records).collect();
        let decode = |(kind, body): &(u8, &[u8])| (*kind == CALL_RECORD).then(|| wire::decode(body).unwrap());
        let (last, batch) = parts.iter().enumerate().rev().find_map(|(at, part)| {
            let batches = Batch::all_of(&decode(part)?);
            Some((at, batches.into_iter().find(|batch| !batch.command_buffers.is_empty())?))
        })?;
        let calls: Vec<Call> = parts[..=last].iter().filter_map(decode).collect();
        Some(Scene {
            records: parts[..=last].iter().flat_map(|(kind, body)| forge::record(*kind, body)).collect(),
            objects: calls.iter().flat_map(Call::outputs).collect(),
            batch: Batch::of(batch.queue, batch.command_buffers),
        })
    }

    /// A trace file that goes on with a random call, and then submits again so that a command runs.
    fn followed_by(&self, rng: &mut Rng, id: CallId, odds: u8) -> Vec<u8> {
        let mut call = Generator { rng, objects: &self.objects, plausible: true }.call(id);
        random::null_pointers(rng, &mut call, odds);
        // A call that made nothing is passed over, so its other pointers would go untried.
        if odds == 1 && id.created().is_some() {
            call.set_outputs(&[Id(self.objects.iter().map(|(_, id)| id.0).max().unwrap() + 1)]);
        }
        if id.class() == Class::Command {
            call.set_subject(self.batch.command_buffers[0]);
        }
        forge::file(&[&self.records[..], &record(&call), &record(&self.batch.to_call())].concat())
    }
}

#[test]
fn any_call_with_any_null_pointers_is_tracked_or_refused() {
    let scenes: Vec<Scene> = golden::all().iter().filter_map(|sample| Scene::of(&sample.records)).collect();
    let mut rng = Rng::with_seed(5);
    let rounds = CallId::ALL.iter().flat_map(|id| ODDS.map(|odds| (*id, odds)));
    let files = rounds.map(|(id, odds)| scenes[rng.usize(..scenes.len())].followed_by(&mut rng, id, odds));
    let answers = caps::run(container, files);

    let errors: Vec<String> =
        answers.iter().filter_map(|one| Some(one.as_ref().err()?.to_string())).collect();
    assert!(errors.len() < answers.len() / 2, "{} of {} calls are refused", errors.len(), answers.len());
    for pointer in ["vkCreateBuffer::pCreateInfo is null", "vkCmdCopyBuffer2::pCopyBufferInfo is null"] {
        assert!(errors.iter().any(|error| error.contains(pointer)), "no error says {pointer:?}");
    }
}
