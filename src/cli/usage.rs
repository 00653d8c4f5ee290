//! Wrong usage that the parser cannot see by itself.

use clap::error::ErrorKind;

/// Ends the process, with the status for wrong usage.
pub fn wrong_usage(message: &str) -> ! {
    clap::Error::raw(ErrorKind::ArgumentConflict, format!("{message}\n\nFor more information, try '--help'.\n")).exit()
}
