//! All that this crate needs from where it runs: tasks, timers and a WebSocket. Natively, that is a
//! tokio runtime.

#[cfg_attr(not(target_arch = "wasm32"), path = "native.rs")]
#[cfg_attr(target_arch = "wasm32", path = "browser.rs")]
mod here;

pub(crate) use here::Socket;
pub use here::{MaybeSend, sleep, spawn};
