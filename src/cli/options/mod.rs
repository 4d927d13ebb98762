//! Groups of options that several commands share.

mod delay;
mod listing;
mod setup;
mod stimuli;

pub use delay::PathArgs;
pub use listing::Listing;
pub use setup::SetupArgs;
pub use stimuli::Stimuli;
