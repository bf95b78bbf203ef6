//! Why contents could not be copied.

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("the driver returned {0:?}")]
    Driver(#[from] ash::vk::Result),
    #[error("{0}")]
    Impossible(&'static str),
}

pub type Result<T> = std::result::Result<T, Error>;
