//! Runs a trace on the device as often as it takes to look at many places at many points.

use crate::probe::{PROBE_BYTES, Stop};
use crate::script::{Cut, Focus, Point, Script};
use crate::unwritten::{self, Pattern, Search};
use crate::{Bench, Side, Step};
use anyhow::Result;
use vkrepro_api::Id;
use vkrepro_tracking::state::Image;

/// No trial stops more often than this.
const MOST_STOPS: usize = 4096;

pub struct Film<'a> {
    pub(super) bench: Bench<'a>,
    pub(super) script: Script,
}

#[derive(Clone)]
pub struct Look(pub(super) Stop);

impl Look {
    pub fn places(&self) -> &[Focus] {
        &self.0.places
    }
}

impl<'a> Film<'a> {
    pub fn new(bench: Bench<'a>) -> Result<Film<'a>> {
        Ok(Film { bench, script: Script::unroll(&bench.source.trace)?.unchecked() })
    }

    pub fn label(&self, resource: Id) -> String {
        self.script.label(resource)
    }

    pub fn image(&self, resource: Id) -> Option<&Image> {
        self.script.images.get(&resource)
    }

    pub fn bytes_of(&self, focus: &Focus) -> u64 {
        self.script.bytes_of(focus)
    }

    /// Discarded images get zeros, so that what a draw changes does not depend on what was left there.
    fn zeros(&self, from: Point) -> Vec<Cut> {
        let search =
            Search { from: from.act, times: usize::MAX, filled_elsewhere: None, restores_define: true };
        unwritten::find(&self.script, search)
            .iter()
            .map(|one| one.filled(&self.script, Pattern::Zeros))
            .collect()
    }

    /// Calls `each` with a look's number, a place, and its bytes if any are defined. The looks are in the trace's order.
    pub fn watch(
        &self,
        looks: &[Look],
        mut each: impl FnMut(usize, &Focus, Option<Vec<u8>>) -> Result<()>,
    ) -> Result<()> {
        let mut done = 0;
        while done < looks.len() {
            self.bench.progress.report(Step::Looking { done, of: looks.len() });
            let left = || looks[done..].iter().take(MOST_STOPS).map(|look| &look.0);
            let stops: Vec<Stop> =
                left().take(self.script.stops_within(left(), 2 * PROBE_BYTES)).cloned().collect();
            let probe = self.bench.probe(Side::Suspect, &self.script, &self.zeros(stops[0].at), &stops)?;
            for (nth, stop) in stops.iter().enumerate() {
                for (place, focus) in stop.places.iter().enumerate() {
                    each(
                        done + nth,
                        focus,
                        probe.seen(nth, place)?.filter(|seen| seen.part.is_compared()).map(|seen| seen.bytes),
                    )?;
                }
            }
            done += stops.len();
        }
        Ok(())
    }
}
