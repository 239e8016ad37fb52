//! OwnTracks over HTTP: one JSON object a request. Only the position is kept of what it sends.

use abeam_nav::{Bearing, Fix, Speed, Time};
use abeam_protocol::Secret;
use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde_json::Value;

use crate::foundations::checks;
use crate::foundations::error::{Error, Result};
use crate::use_cases::ingest::PhoneFix;

/// The password of `Basic` credentials. The app insists on a username, which can be anything.
pub(crate) fn key(authorization: Option<&str>) -> Result<Secret> {
    let password = || {
        let (scheme, encoded) = authorization?.split_once(' ')?;
        let credentials = BASE64_STANDARD
            .decode(encoded.trim())
            .ok()
            .filter(|_| scheme.eq_ignore_ascii_case("basic"))?;
        Some(String::from_utf8_lossy(&credentials).rsplit_once(':')?.1.trim().into())
    };
    password()
        .ok_or_else(|| Error::unauthorised("the Basic password must be the boat's tracker key"))
}

/// `None` for the app's other messages.
pub(crate) fn fix(body: &[u8], received: Time) -> Result<Option<PhoneFix>> {
    if body.trim_ascii().is_empty() {
        return Ok(None);
    }
    let message: Value =
        serde_json::from_slice(body).map_err(|error| Error::invalid("body", error))?;
    let number = |key: &str| message[key].as_f64();
    // A ping repeats an old position with the present time.
    let is_fresh = message["_type"] == "location" && message["t"] != "p";
    let Some((lat, lon)) = number("lat").zip(number("lon")).filter(|_| is_fresh) else {
        return Ok(None);
    };
    let fix =
        Fix::new(number("tst").map_or(received, Time::from_unix), checks::position("", lat, lon)?)
            .with_sog(number("vel").and_then(|kmh| Speed::try_from_mps(kmh / 3.6)))
            .with_cog(number("cog").and_then(Bearing::try_from_degrees));
    Ok(Some(PhoneFix { fix, accuracy_m: number("acc") }))
}
