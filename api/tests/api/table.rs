//! The columns of the table of calls agree with one another, and with the registry.

use vkrepro_api::view::Touches;
use vkrepro_api::{Call, CallId, Class, Kind, Replay, Role};

/// The calls that break a rule.
fn exceptions(rule: impl Fn(CallId) -> bool) -> Vec<CallId> {
    CallId::ALL.iter().copied().filter(|id| !rule(*id)).collect()
}

/// `Annotation` is the one role that commands share with other calls.
fn is_command_role(role: Role) -> bool {
    role as u8 <= Role::PartialState as u8
}

#[test]
fn exactly_the_calls_that_hand_out_objects_create_or_fetch() {
    assert_eq!(
        exceptions(|id| id.created().is_some() == matches!(id.role(), Role::Create | Role::Fetch)),
        []
    );
}

#[test]
fn exactly_the_vkcmd_calls_are_commands() {
    assert_eq!(exceptions(|id| (id.class() == Class::Command) == id.name().starts_with("vkCmd")), []);
}

#[test]
fn commands_are_made_on_a_command_buffer_and_alone_have_command_roles() {
    let rule = |id: CallId| match id.class() {
        Class::Command => {
            id.subject_kind() == Some(Kind::CommandBuffer)
                && (is_command_role(id.role()) || id.role() == Role::Annotation)
        }
        Class::Entry | Class::Return => !is_command_role(id.role()),
    };
    assert_eq!(exceptions(rule), []);
}

/// Otherwise another thread's calls could use an object before it is made, or reuse its handle before it ends.
#[test]
fn objects_are_made_on_return_and_ended_on_entry() {
    let rule = |id: CallId| match id.role() {
        Role::Create | Role::Fetch | Role::Wait => id.class() == Class::Return,
        Role::Destroy | Role::Submit | Role::Signal => id.class() == Class::Entry,
        _ => true,
    };
    assert_eq!(exceptions(rule), []);
}

#[test]
fn a_destroying_call_ends_the_kind_of_object_that_it_is_named_for() {
    let is_named_so = |id: CallId| id.name().starts_with("vkDestroy") || id.name().starts_with("vkFree");
    assert_eq!(exceptions(|id| is_named_so(id) == id.destroyed_kind().is_some()), []);
    let names_kind = |id: CallId, kind: Kind| id.name().contains(&format!("{kind:?}"));
    let rule = |id: CallId| id.destroyed_kind().is_none_or(|kind| names_kind(id, kind));
    assert_eq!(exceptions(rule), [CallId::vkFreeMemory]);
}

#[test]
fn work_touches_contents_and_is_replayed() {
    let rule = |id: CallId| {
        let call = Call::new(id);
        let touches = call.touches();
        let fits = match id.role() {
            Role::Draw | Role::Dispatch => matches!(touches, Touches::Shaders(_)),
            Role::Copy => matches!(touches, Touches::Transfer(_) | Touches::Structure(_)),
            Role::Clear => matches!(touches, Touches::Transfer(_) | Touches::Attachments(_)),
            Role::BeginPass | Role::NextSubpass | Role::EndPass => matches!(touches, Touches::Attachments(_)),
            Role::Barrier | Role::WaitEvents => matches!(touches, Touches::Barrier(_)),
            Role::Query => matches!(touches, Touches::Query(_)),
            _ => return true,
        };
        fits && id.replay() == Replay::Forward
    };
    assert_eq!(exceptions(rule), []);
}

#[test]
fn exactly_the_rebuilt_calls_have_a_rebuilt_view() {
    assert_eq!(exceptions(|id| Call::new(id).rebuilt().is_some() == (id.replay() == Replay::Rebuild)), []);
}

#[test]
fn every_spelling_leads_to_its_own_call() {
    assert_eq!(exceptions(|id| id.spellings().all(|name| CallId::named(name) == Some(id))), []);
    assert_eq!(CallId::named("vkQueueSubmit2KHR"), Some(CallId::vkQueueSubmit2));
}
