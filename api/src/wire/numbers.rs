//! Numbers of variable length, and the records that they frame.

use crate::Result;

/// The kind of record that holds a call.
pub const CALL_RECORD: u8 = 0;

#[inline]
pub fn put_number(out: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}

#[inline]
pub fn take_number(input: &mut &[u8]) -> Result<u64> {
    if let [number @ ..0x80, rest @ ..] = *input {
        *input = rest;
        return Ok((*number).into());
    }
    let mut number = 0;
    for (at, byte) in input.iter().take(10).enumerate() {
        number |= u64::from(byte & 0x7f) << (7 * at);
        if byte & 0x80 == 0 {
            *input = &input[at + 1..];
            return Ok(number);
        }
    }
    Err(cut_short())
}

#[inline]
pub fn take_bytes<'a>(input: &mut &'a [u8], count: u64) -> Result<&'a [u8]> {
    let (taken, rest) = input.split_at_checked(count as usize).ok_or_else(cut_short)?;
    *input = rest;
    Ok(taken)
}

#[cold]
fn cut_short() -> crate::Error {
    crate::Error::Invalid("the record ends too early".into())
}

#[inline]
pub fn put_head(out: &mut Vec<u8>, kind: u8, body_bytes: usize) {
    put_number(out, body_bytes as u64);
    out.push(kind);
}

/// The kind and body of the first record.
#[inline]
pub fn take_record<'a>(input: &mut &'a [u8]) -> Result<(u8, &'a [u8])> {
    let length = take_number(input)?;
    let record = take_bytes(input, length.saturating_add(1))?;
    Ok((record[0], &record[1..]))
}

/// The encoded calls in a run of whole call records.
#[inline]
pub fn calls_in(mut records: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        if records.is_empty() { None } else { take_record(&mut records).ok().map(|(_, body)| body) }
    })
}

/// Appends an encoded call as a record.
#[inline]
pub fn put_call(out: &mut Vec<u8>, body: &[u8]) {
    put_head(out, CALL_RECORD, body.len());
    out.extend_from_slice(body);
}
