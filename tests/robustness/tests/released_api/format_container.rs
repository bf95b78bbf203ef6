//! `vkrepro_format::container`.

use crate::{Least, any};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::fmt::Debug;
use std::path::Path;
use tempfile::NamedTempFile;
use vkrepro_format::api::CallId;
use vkrepro_format::codec::Source;
use vkrepro_format::container::{
    CallBuffer, Cursor, FileSink, Journal, Lane, Record, Sink, Summary, Trace, Usage, Writer,
};
use vkrepro_format::{Call, Data, DeviceInfo, Ending, Entry, Error, Fact, Id, Result, container};

fn summary() {
    some_fields! { Summary:
        facts: Vec<Fact>, call_data: Usage, host_writes: Usage, restores: Usage, checks: Usage
    }
    implements! { Summary: Clone, Debug, Default, DeserializeOwned, PartialEq, Send, Serialize, Sync }
    let _: fn(&Summary) -> u64 = Summary::frames;
    let _: fn(&Summary) -> (u64, u64) = Summary::start;
    let _: fn(&Summary) -> Option<&Ending> = Summary::ending;
    let _: fn(&Summary) -> Option<&str> = Summary::program;
    fn count(this: &Summary, matches: impl Fn(CallId) -> bool) -> u64 {
        Summary::count(this, matches)
    }
    fn calls(this: &Summary) -> impl Iterator<Item = (CallId, u64)> + '_ {
        Summary::calls(this)
    }
    fn devices(this: &Summary) -> impl Iterator<Item = &DeviceInfo> {
        Summary::devices(this)
    }
    fn unrecorded(this: &Summary) -> impl Iterator<Item = &str> {
        Summary::unrecorded(this)
    }
    fn hidden(this: &Summary) -> impl Iterator<Item = &String> {
        Summary::hidden(this)
    }
}

fn usage() {
    all_fields! { Usage: count: u64, bytes: u64 }
    implements! { Usage: Clone, Copy, Debug, Default, DeserializeOwned, PartialEq, Send, Serialize, Sync }
}

fn journal() {
    implements! { Journal: Send, Sink }
    let _: fn(&Path, bool) -> Result<Journal> = Journal::create;
    let _: fn(&mut Journal) -> Option<Lane> = Journal::take_lane;
    let _: fn(&mut Journal, Lane) = Journal::give_back;
    let _: fn(&mut Journal, &Lane, Option<&[u8]>) -> Result<()> = Journal::merge;
    let _: fn(Journal) -> Result<()> = Journal::finish;
}

fn lane() {
    implements! { Lane: Send, Sync }
    let _: fn() -> Result<Lane> = Lane::detached;
    let _: fn(&mut Lane, &[u8]) -> bool = Lane::push;
    let _: fn(&Lane) -> &[u8] = Lane::records;
    let _: fn(&mut Lane) = Lane::clear;
}

fn cursor<'a>() {
    let _: for<'s> fn(&'s mut Cursor<'a>) -> Result<Option<Record<'s>>> = Cursor::read;
    let _: fn(&Cursor<'a>, Error) -> Error = Cursor::locate;
}

fn record<'a>() {
    variants! { Record<'a>: Call(&'a [u8]), Other(Box<Entry>) }
    implements! { Record<'a>: Send, Sync }
}

fn trace() {
    implements! { Trace: Send, Sync }
    let _: fn(&Path) -> Result<Trace> = Trace::open;
    let _: fn(Vec<u8>) -> Result<Trace> = Trace::from_bytes;
    let _: fn() -> Trace = Trace::empty;
    let _: fn(&Trace) -> &Summary = Trace::summary;
    let _: fn(&Trace) -> Option<&str> = Trace::warning;
    let _: fn(&Trace) -> bool = Trace::has_journal;
    let _: fn(&Trace) -> Option<Ending> = Trace::ending;
    let _: fn(&Trace) -> u64 = Trace::size;
    let _: fn(&Trace) -> (u64, u64) = Trace::stored_bytes;
    let _: fn(&Trace) -> Result<()> = Trace::verify;
    let _: fn(&Trace, &Path, Ending) -> Result<()> = Trace::seal;
    let _: fn(&Trace, &Data) -> Result<Vec<u8>> = Trace::load;
    let _: fn(&Trace, &Data, &mut Vec<u8>) -> Result<()> = Trace::load_into;
    let _: fn(&Trace) -> Cursor<'_> = Trace::cursor;
    fn entries(this: &Trace) -> impl Iterator<Item = Result<Entry>> + '_ {
        Trace::entries(this)
    }
}

fn call_buffer() {
    implements! { CallBuffer: Default, Send, Sync }
    let _: fn(&mut CallBuffer, &Call) = CallBuffer::encode;
    let _: fn(&CallBuffer) -> &[u8] = CallBuffer::body;
    let _: fn(&CallBuffer) -> Option<&[u8]> = CallBuffer::plain_record;
    fn encode_plain(
        this: &mut CallBuffer,
        id: CallId,
        slots: &[u64; 12],
        source: &mut impl Source,
    ) -> Option<Id> {
        // SAFETY: it is never called.
        unsafe { CallBuffer::encode_plain(this, id, slots, source) }
    }
}

fn file_sink() {
    implements! { FileSink: Send, Sink, Sync }
    let _: fn(&Path) -> Result<FileSink> = FileSink::create;
    let _: fn(FileSink) -> Result<u64> = FileSink::finish;
}

impl Sink for Least {
    fn append(&mut self, _: &[u8], _: &[u8]) -> Result<()> {
        any()
    }
}

fn writer<S: Sink>() {
    some_fields! { Writer<S>: sink: S }
    let _: fn(S) -> Writer<S> = Writer::new;
    let _: fn(&mut Writer<S>, &[u8]) -> Result<Data> = Writer::store;
    let _: fn(&mut Writer<S>, Entry) -> Result<()> = Writer::write;
    let _: fn(&mut Writer<S>, &Trace, Entry) -> Result<()> = Writer::copy;
    let _: fn(&mut Writer<S>, &Call) -> Result<()> = Writer::write_call;
    let _: fn(&mut Writer<S>, &[u8]) -> Result<()> = Writer::write_encoded_call;
    let _: fn(&mut Writer<S>, &[u8]) -> Result<Vec<u8>> = Writer::call_record;
}

fn in_container() {
    let _: fn(&[u8]) -> bool = container::is_zero;
    let _: &dyn Sink = &Least;
    let _: fn(&Path) -> std::io::Result<NamedTempFile> = container::staged_file;
    const _: u32 = container::FORMAT_VERSION;
    let _: fn(&[u8]) -> bool = container::starts_like_trace;
    let _: fn(&[u8]) -> u128 = container::fingerprint;
    fn without_signals<T>(spawn: impl FnOnce() -> T) -> T {
        container::without_signals(spawn)
    }
    fn calls_in(records: &[u8]) -> impl Iterator<Item = &[u8]> {
        container::calls_in(records)
    }
}
