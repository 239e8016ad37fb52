use std::path::PathBuf;
use std::str::FromStr;

use abeam_nav::instruments::Dialect;
use abeam_protocol::Secret;
use url::Url;

/// NMEA 0183's own speed. AIS receivers use 38400.
const USUAL_BAUD: u32 = 4800;

/// Where a live source is. `docs/sailor/positions.md` has the ways to write one.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Address {
    /// NMEA 0183 on standard input.
    StandardInput,
    /// NMEA 0183 from a gateway at this `host:port`.
    Tcp(String),
    /// NMEA 0183 in datagrams that come to this local `host:port`.
    Udp(String),
    /// NMEA 0183 on a serial port.
    Serial {
        /// The port's device, such as `/dev/ttyUSB0`.
        device: PathBuf,
        /// The port's speed in bits a second.
        baud: u32,
    },
    /// A gpsd server at this `host:port`.
    Gpsd(String),
    /// A Signal K server.
    SignalK {
        /// The WebSocket URL of the server's stream.
        url: String,
        /// The bearer token, for a server that asks for one.
        token: Option<Secret>,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error(
    "expected -, tcp://HOST:PORT, udp://:PORT, serial:DEVICE?baud=N, gpsd://HOST or signalk://HOST"
)]
/// Text that is not the address of a source.
pub struct AddressError;

impl Address {
    /// The language that the source speaks.
    pub fn dialect(&self) -> Dialect {
        match self {
            Self::Gpsd(_) => Dialect::Gpsd,
            Self::SignalK { .. } => Dialect::SignalK,
            _ => Dialect::Nmea,
        }
    }

    /// The address of a serial port at NMEA 0183's usual 4800 baud.
    pub fn serial(device: impl Into<PathBuf>) -> Self {
        Self::Serial { device: device.into(), baud: USUAL_BAUD }
    }
}

impl FromStr for Address {
    type Err = AddressError;

    fn from_str(text: &str) -> Result<Self, AddressError> {
        if text == "-" {
            return Ok(Self::StandardInput);
        }
        if let Some(device) =
            text.strip_prefix("serial:").map(|rest| rest.strip_prefix("//").unwrap_or(rest))
        {
            let Some((device, baud)) = device.split_once("?baud=") else {
                return Ok(Self::serial(device));
            };
            return Ok(Self::Serial {
                device: device.into(),
                baud: baud.parse().map_err(|_| AddressError)?,
            });
        }
        // Gateways broadcast, and only a socket on every address hears that.
        let url =
            Url::parse(&text.replacen("udp://:", "udp://0.0.0.0:", 1)).map_err(|_| AddressError)?;
        let host = |usual_port| {
            format!(
                "{}:{}",
                url.host_str().unwrap_or("localhost"),
                url.port().unwrap_or(usual_port)
            )
        };
        let signal_k = |scheme, usual_port| {
            let path = if url.path().len() > 1 { url.path() } else { "/signalk/v1/stream" };
            let url = format!(
                "{scheme}://{}{path}?subscribe=none&sendCachedValues=false",
                host(usual_port)
            );
            Ok(Self::SignalK { url, token: None })
        };
        match url.scheme() {
            "tcp" => Ok(Self::Tcp(host(10110))),
            "udp" => Ok(Self::Udp(host(10110))),
            "gpsd" => Ok(Self::Gpsd(host(2947))),
            "signalk" => signal_k("ws", 3000),
            "ws" => signal_k("ws", 80),
            "wss" => signal_k("wss", 443),
            _ => Err(AddressError),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_source_has_its_usual_port() {
        let parse = |text: &str| text.parse::<Address>();
        assert_eq!(parse("tcp://192.0.2.1"), Ok(Address::Tcp("192.0.2.1:10110".into())));
        assert_eq!(parse("udp://:2000"), Ok(Address::Udp("0.0.0.0:2000".into())));
        assert_eq!(parse("gpsd://"), Ok(Address::Gpsd("localhost:2947".into())));
        assert_eq!(
            parse("serial:COM3?baud=38400"),
            Ok(Address::Serial { device: "COM3".into(), baud: 38400 })
        );
        assert!(
            matches!(parse("signalk://[::1]"), Ok(Address::SignalK { url, .. }) if url.starts_with("ws://[::1]:3000/signalk/v1/stream?"))
        );
        assert_eq!(
            [parse("ftp://boat"), parse("tcp://boat:port")],
            [Err(AddressError), Err(AddressError)]
        );
    }
}
