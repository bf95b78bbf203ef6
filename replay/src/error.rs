//! Why a replay did not run to its end.

use ash::vk;
use vkrepro_api::view::NullPointer;
use vkrepro_verify::findings::Missing;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Trace(#[from] vkrepro_api::Error),
    /// The machine or the arguments are at fault.
    #[error("{0}")]
    Setup(String),
    #[error("this device cannot run the trace")]
    Unsupported(Vec<Missing>),
    #[error("the driver returned {}", vkrepro_api::enums::VkResult.describe(u64::from(.0.as_raw() as u32)))]
    Driver(#[from] vk::Result),
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn invalid(what: impl Into<String>) -> Error {
        Error::Trace(vkrepro_api::Error::Invalid(what.into()))
    }
}

impl From<NullPointer> for Error {
    fn from(null: NullPointer) -> Error {
        Error::Trace(null.into())
    }
}

impl From<vkrepro_snapshot::Error> for Error {
    fn from(error: vkrepro_snapshot::Error) -> Error {
        match error {
            vkrepro_snapshot::Error::Driver(result) => Error::Driver(result),
            other => Error::invalid(other.to_string()),
        }
    }
}
