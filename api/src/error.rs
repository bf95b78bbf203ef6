//! What can go wrong with a trace.

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Io(#[from] std::io::Error),
    #[error("this is not a vkrepro trace{0}")]
    Foreign(&'static str),
    #[error("the trace has format version {0}, which is newer than this vkrepro reads; upgrade vkrepro")]
    Newer(u32),
    #[error("the trace is damaged at byte offset {offset}: {what}")]
    Damaged { offset: u64, what: String },
    /// Bytes or text that do not make a valid record.
    #[error("{0}")]
    Invalid(String),
}

pub type Result<T> = std::result::Result<T, Error>;

/// Returns early with an `Error::Invalid`.
#[macro_export]
macro_rules! invalid {
    ($($message:tt)*) => {
        return Err($crate::Error::Invalid(format!($($message)*)))
    };
}

impl Error {
    /// Says where in a record the fault is.
    pub fn within(self, place: impl std::fmt::Display) -> Error {
        match self {
            Error::Invalid(what) => Error::Invalid(format!("{place}: {what}")),
            other => other,
        }
    }

    /// Says where in the file the fault is.
    pub fn at_offset(self, offset: u64) -> Error {
        match self {
            Error::Invalid(what) => Error::Damaged { offset, what },
            other => other,
        }
    }
}
