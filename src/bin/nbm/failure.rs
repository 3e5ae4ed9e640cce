//! Why the command stops, and with which exit status.

use nbm::ErrorKind;

#[derive(Debug)]
pub struct Failure {
    pub status: u8,
    pub message: String,
}

impl Failure {
    /// Bad data, or a limit.
    pub fn data(message: impl Into<String>) -> Self {
        Self { status: 1, message: message.into() }
    }

    pub fn usage(message: impl Into<String>) -> Self {
        Self { status: 2, message: message.into() }
    }
}

/// The library's advice, with the flags that follow it.
impl From<nbm::Error> for Failure {
    fn from(error: nbm::Error) -> Self {
        match error.kind() {
            ErrorKind::Order => Self::usage(error.to_string()),
            ErrorKind::Memory => Self::data(format!("{error} (--memory-limit, --max-degree)")),
            ErrorKind::Range => Self::data(format!("{error} (--exact)")),
            _ => Self::data(error.to_string()),
        }
    }
}
