//! Well-formed input with extreme numbers, wrong handles and calls out of order.

use crate::caps;
use fastrand::Rng;
use vkrepro_api::{CallId, wire};
use vkrepro_robustness::mutate::{self, Mutation};
use vkrepro_robustness::random::{self, Generator};
use vkrepro_robustness::{assemble, call, golden, model};
use vkrepro_tracking::{Data, Part, Place};
use vkrepro_verify::compare::{Rules, Strictness};

/// `count` copies of the input, each after one to four changes.
fn mutants(change: Mutation, input: &[u8], count: usize) -> impl Iterator<Item = Vec<u8>> {
    let mut rng = Rng::with_seed(count as u64);
    (0..count).map(move |_| {
        (0..rng.u8(1..5)).fold(input.to_vec(), |bytes, _| change(&mut rng, &bytes).unwrap_or(bytes))
    })
}

#[test]
fn sound_traces_assemble_and_run_on_the_model() {
    for sample in golden::all() {
        assert_eq!(assemble(sample.dump.as_bytes()).unwrap(), sample.records, "{}", sample.name);
        model(&sample.records).unwrap();
    }
}

#[test]
fn corrupted_calls_are_survived() {
    let mut generator = Generator { rng: &mut Rng::with_seed(1), objects: &[], plausible: false };
    for id in CallId::ALL.iter() {
        let mut body = Vec::new();
        wire::encode(&generator.call(*id), &mut body);
        caps::run(call, mutants(mutate::bytes, &body, 100));
        let cuts = caps::run(call, (0..body.len()).map(|end| body[..end].to_vec()));
        assert!(cuts.iter().all(Result::is_err), "a cut-off {} decodes", id.name());
    }
}

#[test]
fn changed_dumps_are_survived() {
    for sample in golden::all() {
        let dump = sample.dump.as_bytes();
        let dumps = mutants(mutate::dump, dump, 200).chain(mutants(mutate::bytes, dump, 50));
        let assembled: Vec<Vec<u8>> = caps::run(assemble, dumps).into_iter().flatten().collect();
        assert!(assembled.len() > 10, "too few changes to {} assemble", sample.name);
        caps::run(model, assembled);
    }
}

#[test]
fn changed_records_are_survived() {
    for sample in golden::all() {
        let answers = caps::run(model, mutants(mutate::records, &sample.records, 500));
        assert!(answers.iter().flatten().count() > 50, "too few changes to {} run to the end", sample.name);
        caps::run(model, mutants(mutate::bytes, &sample.records, 200));
    }
}

#[test]
fn any_quality_can_be_compared_and_described() {
    let mut rng = Rng::with_seed(4);
    for round in 0..100_000 {
        let spans: Vec<_> =
            (0..2).map(|_| (rng.u64(..70), random::quality(&mut rng).moved(0, round))).collect();
        let part = Part { place: Place::Bytes { offset: 0 }, spans, data: Data::default() };
        let [one, other] = [(); 2].map(|()| (0..part.size()).map(|_| rng.u8(..)).collect::<Vec<u8>>());
        let strictness =
            [Strictness::Default, Strictness::Exact, Strictness::Tolerance(0.01)][rng.usize(..3)];
        Rules { strictness, same_driver: rng.bool() }.compare(&part, None, &one, &other);
        for layout in part.spans.iter().filter_map(|(_, quality)| Some(quality.grid?.texel.layout())) {
            assert!(one.get(..layout.bytes).is_none_or(|texel| !layout.describe(texel).is_empty()));
        }
    }
}
