//! The protocol of OsmAnd and Traccar Client: one report a request, as parameters or as JSON.

use std::collections::HashMap;

use abeam_nav::files::SpeedUnit;
use abeam_nav::{Bearing, Fix, LatLon, Speed, Time};
use abeam_protocol::Secret;
use serde_json::Value;

use crate::foundations::checks;
use crate::foundations::error::{Error, Result};
use crate::use_cases::ingest::PhoneFix;

/// Where Traccar Client 9 puts each parameter in its JSON.
const JSON_PATHS: [(&str, &str); 7] = [
    ("id", "/device_id"),
    ("timestamp", "/location/timestamp"),
    ("lat", "/location/coords/latitude"),
    ("lon", "/location/coords/longitude"),
    ("speed", "/location/coords/speed"),
    ("bearing", "/location/coords/heading"),
    ("accuracy", "/location/coords/accuracy"),
];

/// A request's parameters, from whichever shape it came in.
#[derive(Default)]
pub(crate) struct OsmAndParams(HashMap<String, String>);

impl OsmAndParams {
    /// The query wins over the body, so that a key in the URL works with any app.
    pub(crate) fn parse(query: &str, body: &[u8]) -> Result<Self> {
        let mut report = Self::default();
        if body.trim_ascii_start().starts_with(b"{") {
            report.add_json(&serde_json::from_slice(body).map_err(|e| Error::invalid("body", e))?);
        } else {
            report.add_form(body);
        }
        report.add_form(query.as_bytes());
        Ok(report)
    }

    /// The OsmAnd app sends metres a second where Traccar Client sends knots.
    pub(crate) fn sent_by(mut self, user_agent: &str) -> Self {
        if user_agent.to_ascii_lowercase().contains("osmand") {
            self.0.entry("speed_unit".into()).or_insert_with(|| "mps".into());
        }
        self
    }

    pub(crate) fn key(&self) -> Result<Secret> {
        let key = self.get("id").or(self.get("deviceid"));
        key.map(Secret::from)
            .ok_or_else(|| Error::unauthorised("id must be the boat's tracker key"))
    }

    /// `None` for a heartbeat, or a report that says it has no fix.
    pub(crate) fn fix(&self, received: Time) -> Result<Option<PhoneFix>> {
        if self.get("valid").is_some_and(|valid| !["true", "1"].contains(&valid)) {
            return Ok(None);
        }
        let Some(position) = self.position()? else { return Ok(None) };
        let course = self.number("bearing").or(self.number("heading"));
        let fix = Fix::new(self.time()?.unwrap_or(received), position);
        let fix = fix.with_sog(self.speed()?).with_cog(course.and_then(Bearing::try_from_degrees));
        Ok(Some(PhoneFix { fix, accuracy_m: self.number("accuracy") }))
    }

    fn add_form(&mut self, form: &[u8]) {
        let given = form_urlencoded::parse(form).filter(|(_, value)| !value.trim().is_empty());
        self.0.extend(given.map(|(name, value)| (name.into_owned(), value.trim().to_owned())));
    }

    fn add_json(&mut self, json: &Value) {
        self.0.insert("speed_unit".into(), "mps".into());
        for (name, path) in JSON_PATHS {
            match json.pointer(path) {
                None | Some(Value::Null) => None,
                Some(Value::String(text)) => self.0.insert(name.into(), text.clone()),
                Some(other) => self.0.insert(name.into(), other.to_string()),
            };
        }
    }

    fn get(&self, name: &str) -> Option<&str> {
        self.0.get(name).map(String::as_str)
    }

    fn number(&self, name: &str) -> Option<f64> {
        self.get(name)?.parse().ok()
    }

    fn position(&self) -> Result<Option<LatLon>> {
        if self.get("lat").is_none() && self.get("lon").is_none() {
            let location = self.get("location").map(str::parse).transpose();
            return location.map_err(|error| Error::invalid("location", error));
        }
        let degrees = |name| {
            self.number(name).ok_or_else(|| Error::invalid(name, "must be in decimal degrees"))
        };
        checks::position("", degrees("lat")?, degrees("lon")?).map(Some)
    }

    fn time(&self) -> Result<Option<Time>> {
        let Some(text) = self.get("timestamp") else { return Ok(None) };
        let time = match text.parse::<f64>().ok().filter(|number| number.is_finite()) {
            Some(unix) => Ok(Time::from_unix(unix)),
            // An offset's plus sign that was not escaped arrives as a space.
            None if text.contains('T') => Time::parse_assuming_utc(&text.replace(' ', "+")),
            None => Time::parse_assuming_utc(text),
        };
        time.map(Some).map_err(|error| Error::invalid("timestamp", error))
    }

    fn speed(&self) -> Result<Option<Speed>> {
        let unit = self.get("speed_unit").map_or(Ok(SpeedUnit::Knots), str::parse);
        let unit = unit.map_err(|error| Error::invalid("speed_unit", error))?;
        Ok(self.number("speed").and_then(|value| unit.speed(value)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fix(query: &str, body: &str) -> Result<Option<Fix>> {
        Ok(OsmAndParams::parse(query, body.as_bytes())?
            .fix(Time::from_unix_ms(7))?
            .map(|report| report.fix))
    }

    #[test]
    fn every_request_shape_gives_the_same_fix() {
        let form =
            "id=k&timestamp=1780000000&lat=41.3701&lon=2.1902&speed=9.719222462203&bearing=212";
        let json = r#"{"device_id":"k","location":{"timestamp":"2026-05-28T20:26:40.000Z","floor":null,
            "coords":{"latitude":41.3701,"longitude":2.1902,"speed":5,"heading":212}}}"#;
        let app = "id=k&timestamp=1780000000000&location=41.3701,2.1902&speed=5&speed_unit=mps&heading=212";
        for (query, body) in [(form, ""), ("", form), ("", json), (app, "")] {
            assert_eq!(
                OsmAndParams::parse(query, body.as_bytes()).unwrap().key().unwrap().expose(),
                "k"
            );
            let fix = fix(query, body).unwrap().unwrap();
            assert_eq!(fix.time.unix_ms(), 1_780_000_000_000);
            assert_eq!(fix.position, LatLon::new(41.3701, 2.1902).unwrap());
            assert!((fix.sog.unwrap().mps() - 5.0).abs() < 1e-9);
            assert_eq!(fix.cog.unwrap().degrees(), 212.0);
        }
    }

    #[test]
    fn times_come_in_many_forms() {
        let time = |text| fix(&format!("lat=1&lon=2&timestamp={text}"), "").unwrap().unwrap().time;
        for text in ["2026-05-28+20:26:40", "2026-05-28T22:26:40+02:00", "1780000000.0"] {
            assert_eq!(time(text).unix_ms(), 1_780_000_000_000, "{text}");
        }
        assert_eq!(time("").unix_ms(), 7, "with no time, the time of receipt");
    }

    #[test]
    fn heartbeats_and_unknown_values_are_not_errors() {
        assert_eq!(fix("id=k&notificationToken=x", "").unwrap(), None);
        assert_eq!(fix("lat=1&lon=2&valid=false", "").unwrap(), None);
        let fix = fix("lat=1&lon=2&speed=-1&bearing=-1", "").unwrap().unwrap();
        assert_eq!((fix.sog, fix.cog), (None, None));
    }

    #[test]
    fn bad_values_name_their_parameter() {
        for (query, field) in [
            ("lat=91&lon=2", "lat"),
            ("lat=1&lon=NaN", "lon"),
            ("lat=1", "lon"),
            ("lat=1&lon=2&timestamp=noon", "timestamp"),
        ] {
            assert!(fix(query, "").unwrap_err().to_string().starts_with(field), "{query}");
        }
    }

    proptest::proptest! {
        #![proptest_config(proptest::test_runner::Config { rng_seed: proptest::test_runner::RngSeed::Fixed(7), ..Default::default() })]

        #[test]
        fn no_report_from_a_phone_panics_or_is_the_relays_fault(
            query in "((lat|lon|location|timestamp|speed|bearing|accuracy|valid)=(-?[0-9]{1,20}|1e999|NaN|%ff|[0-9T:+-]{0,25}|1,2)&){0,6}",
            body in r#"|\{("(_type|lat|lon|tst|vel|cog|location)":("location"|-?[0-9]{1,20}|null|\{"coords":\{"latitude":1\}\}),){0,6}"t":1\}|\PC{0,9}"#,
        ) {
            let owntracks = super::super::owntracks::fix(body.as_bytes(), Time::UNIX_EPOCH).map(drop);
            for outcome in [fix(&query, &body).map(drop), owntracks] {
                proptest::prop_assert!(outcome.err().is_none_or(|error| error.status() == 400));
            }
        }
    }
}
