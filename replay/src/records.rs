//! The one loop over a trace's records, for planning and for running.

use crate::error::Result;
use vkrepro_api::{Call, CallId, Class, wire};
use vkrepro_format::container::{Record, Trace};
use vkrepro_tracking::{Entry, Tracker};

pub trait Visitor {
    fn tracker(&mut self) -> &mut Tracker;
    /// Whether the tracker is to keep the commands of each command buffer.
    fn keeps_commands(&self) -> bool;
    /// Whether an encoded call is a command that need only be counted.
    fn passes_over(&self, _body: &[u8]) -> bool {
        false
    }
    /// Runs an encoded command that the tracker does not keep, if it can. Otherwise that goes on to `command`.
    fn runs_as_it_is(&mut self, _body: &[u8]) -> bool {
        false
    }

    /// Comes after a run of entries that are not calls, before the tracker has anything more.
    fn entries_ended(&mut self) -> Result<()> {
        Ok(())
    }

    /// A command, which the tracker has taken in.
    fn command(&mut self, index: u64, call: &mut Call) -> Result<()>;
    /// Any other call, which it is for the visitor to give to the tracker.
    fn call(&mut self, index: u64, call: &mut Call) -> Result<()>;
    /// The same for an entry that is not a call.
    fn entry(&mut self, entry: Entry) -> Result<()>;
}

pub fn visit(trace: &Trace, visitor: &mut impl Visitor) -> Result<()> {
    let (mut cursor, mut call) = (trace.cursor(), Call::new(CallId::vkCmdEndRenderPass));
    let (keeps_commands, mut after_entry) = (visitor.keeps_commands(), false);
    while let Some(record) = cursor.read()? {
        let body = match record {
            Record::Call(body) => body,
            Record::Other(entry) => {
                visitor.entry(*entry)?;
                after_entry = true;
                continue;
            }
        };
        if std::mem::take(&mut after_entry) {
            visitor.entries_ended()?;
        }
        if visitor.passes_over(body) || !keeps_commands && visitor.runs_as_it_is(body) {
            visitor.tracker().calls += 1;
            continue;
        }
        if let Err(error) = wire::decode_into(body, &mut call) {
            return Err(cursor.locate(error).into());
        }
        let tracker = visitor.tracker();
        let index = tracker.calls;
        if call.id.class() == Class::Command {
            tracker.calls += 1;
            if keeps_commands {
                tracker.state.record(call.subject(), body, Some(index));
            }
            visitor.command(index, &mut call)?;
        } else {
            visitor.call(index, &mut call)?;
        }
    }
    visitor.entries_ended()
}
