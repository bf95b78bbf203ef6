//! Reads a fill or an update straight from its bytes. Programs make them by the million.

use super::numbers::{take_bytes, take_number};
use crate::{CallId, Id};

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Payload<'a> {
    Word(u32),
    /// As many as the size says.
    Bytes(&'a [u8]),
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub struct BufferWrite<'a> {
    pub command_buffer: Id,
    pub buffer: Id,
    pub offset: u64,
    /// In whole words, and never `VK_WHOLE_SIZE`.
    pub size: u64,
    pub payload: Payload<'a>,
}

impl<'a> BufferWrite<'a> {
    /// `None` for any other call, and for anything unusual, which is left to `decode`.
    #[inline]
    pub fn parse(mut body: &'a [u8]) -> Option<BufferWrite<'a>> {
        let mut next = || take_number(&mut body).ok();
        let id = next()?;
        if id != CallId::vkCmdFillBuffer as u64 && id != CallId::vkCmdUpdateBuffer as u64 {
            return None;
        }
        let (_result, command_buffer, buffer) = (next()?, Id(next()?), Id(next()?));
        let (offset, size, last) = (next()?, next()?, next()?);
        let payload = match id == CallId::vkCmdFillBuffer as u64 {
            true => Payload::Word(last.try_into().ok()?),
            false => Payload::Bytes(
                take_bytes(&mut body, size).ok().filter(|_| last.checked_sub(1) == Some(size))?,
            ),
        };
        let is_usual = body.is_empty() && size > 0 && size.is_multiple_of(4);
        is_usual.then_some(BufferWrite { command_buffer, buffer, offset, size, payload })
    }

    #[inline]
    pub fn call(&self) -> CallId {
        match self.payload {
            Payload::Word(_) => CallId::vkCmdFillBuffer,
            Payload::Bytes(_) => CallId::vkCmdUpdateBuffer,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Call;
    use crate::view::{vkCmdDraw, vkCmdFillBuffer, vkCmdUpdateBuffer};

    fn encoded(call: impl Into<Call>) -> Vec<u8> {
        let mut body = Vec::new();
        crate::wire::encode(&call.into(), &mut body);
        body
    }

    #[test]
    fn it_reads_what_the_encoder_writes() {
        let fill = vkCmdFillBuffer::default()
            .with_command_buffer(Id(3))
            .with_dst_buffer(Id(400))
            .with_dst_offset(1 << 33);
        let wanted = BufferWrite {
            command_buffer: Id(3),
            buffer: Id(400),
            offset: 1 << 33,
            size: 8,
            payload: Payload::Word(!0),
        };
        assert_eq!(BufferWrite::parse(&encoded(fill.clone().with_size(8).with_data(!0))), Some(wanted));
        let update = vkCmdUpdateBuffer::default()
            .with_command_buffer(Id(3))
            .with_dst_buffer(Id(400))
            .with_dst_offset(1 << 33);
        let update = encoded(update.with_data(vec![7; 8]));
        assert_eq!(
            BufferWrite::parse(&update),
            Some(BufferWrite { payload: Payload::Bytes(&[7; 8]), ..wanted })
        );
        for other in [
            encoded(fill.with_size(u64::MAX)),
            encoded(vkCmdDraw::default()),
            update[..update.len() - 1].into(),
        ] {
            assert_eq!(BufferWrite::parse(&other), None);
        }
    }
}
