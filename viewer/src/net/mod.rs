//! Talking to the relay from code that draws frames, and so can never wait.

mod client;
mod fetched;
mod position_sender;
mod recent_track;
mod request;
mod stream;
mod toasts;

pub(crate) use self::client::{ApiCall, RelayClient, describe_error};
pub(crate) use self::fetched::Fetched;
pub(crate) use self::position_sender::PositionSender;
pub(crate) use self::request::PendingRequest;
pub(crate) use self::stream::{LiveStream, StreamStatus};
