//! What can be taken out of a script, and the script without it.

use crate::script::{Act, Barriers, Purpose, Script, Unit, purpose};
use vkrepro_tracking::Entry;

/// By the place of its act, of its unit there, and of its command there.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Removable {
    Act(usize),
    Unit(usize, usize),
    Command(usize, usize, usize),
}

#[derive(Clone, Copy)]
pub enum Grain {
    /// Uploads, whole render pass instances, and commands outside them.
    Units,
    /// The same without uploads.
    Work,
    /// The commands inside render pass instances.
    InsidePasses,
}

/// In the script's order.
pub fn removables(script: &Script, grain: Grain, barriers: Barriers) -> Vec<Removable> {
    // Passes and earlier contents set layouts, which the program's own barriers rely on.
    let layouts_are_free = barriers == Barriers::Regenerated;
    let mut found = Vec::new();
    for (at, act) in script.acts.iter().enumerate() {
        match (grain, act) {
            (Grain::Units, Act::Entry(_, Entry::HostWrite(_))) => found.push(Removable::Act(at)),
            (Grain::Units, Act::Entry(_, Entry::Restore(_))) if layouts_are_free => {
                found.push(Removable::Act(at))
            }
            (Grain::Units | Grain::Work, Act::Commands(list)) => {
                let free = list.units.iter().enumerate().filter(|(_, unit)| {
                    unit.purpose() == Purpose::Action || unit.purpose() == Purpose::Pass && layouts_are_free
                });
                found.extend(free.map(|(nth, _)| Removable::Unit(at, nth)));
            }
            (Grain::InsidePasses, Act::Commands(list)) => {
                for (nth, pass) in
                    list.units.iter().enumerate().filter(|(_, unit)| unit.purpose() == Purpose::Pass)
                {
                    let actions =
                        pass.commands.iter().enumerate().filter(|(_, one)| purpose(one) == Purpose::Action);
                    found.extend(actions.map(|(place, _)| Removable::Command(at, nth, place)));
                }
            }
            _ => {}
        }
    }
    found
}

pub fn without(script: &Script, gone: &[Removable]) -> Script {
    let mut gone = gone.to_vec();
    gone.sort_unstable();
    let is_gone = |one: Removable| gone.binary_search(&one).is_ok();
    let left_of_unit = |at: usize, nth: usize, unit: &Unit| {
        let (mut unit, mut places) = (unit.clone(), 0..);
        unit.commands
            .retain(|_| !places.next().is_some_and(|place| is_gone(Removable::Command(at, nth, place))));
        if is_gone(Removable::Unit(at, nth)) { unit.leftovers().collect() } else { vec![unit] }
    };
    let left_of_act = |(at, act): (usize, &Act)| match act {
        Act::Commands(list) => {
            let units = list.units.iter().enumerate().flat_map(|(nth, unit)| left_of_unit(at, nth, unit));
            Some(Act::Commands(list.with_units(units.collect())))
        }
        other => (!is_gone(Removable::Act(at))).then(|| other.clone()),
    };
    script.with_acts(script.acts.iter().enumerate().filter_map(left_of_act).collect())
}
