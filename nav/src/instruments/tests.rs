use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::sentence::checksum;
use super::*;

const RMC: &str = "$GPRMC,101530.25,A,4122.2000,N,00212.6000,W,6.0,90.0,010626,2.0,W";

fn heard(dialect: Dialect, text: &str) -> (Vec<Observation>, BTreeMap<&'static str, usize>) {
    let mut decoder = InstrumentDecoder::new(dialect);
    let mut heard: Vec<_> = text.lines().flat_map(|line| decoder.hear(line)).collect();
    heard.extend(decoder.flush());
    (heard, decoder.skipped)
}

fn fixes(dialect: Dialect, text: &str) -> Vec<(Fix, TimeKnown)> {
    let fix =
        |heard| if let Observation::Fix(fix, dating) = heard { Some((fix, dating)) } else { None };
    heard(dialect, text).0.into_iter().filter_map(fix).collect()
}

fn vessels(dialect: Dialect, text: &str) -> Vec<Vessel> {
    let vessel =
        |heard| if let Observation::Vessel(vessel, _) = heard { Some(vessel) } else { None };
    heard(dialect, text).0.into_iter().filter_map(vessel).collect()
}

fn times(text: &str) -> Vec<String> {
    fixes(Dialect::Nmea, text).iter().map(|(fix, _)| fix.time.to_string()).collect()
}

/// Speed, course, heading, wind direction and speed, depth, temperature and heel, to a tenth.
fn gauges(fix: &Fix) -> [Option<f64>; 8] {
    let (wind, readings) = (fix.readings.wind, fix.readings);
    let [cog, heading, from] = [fix.cog, fix.heading, wind.map(|wind| wind.from)]
        .map(|bearing| bearing.map(Bearing::degrees));
    let [sog, wind_kn] =
        [fix.sog, wind.map(|wind| wind.speed)].map(|speed| speed.map(Speed::knots));
    [sog, cog, heading, from, wind_kn, readings.depth_m, readings.water_c, readings.heel_deg]
        .map(|reading| reading.map(|value| (value * 10.0).round() / 10.0))
}

fn after_rmc(sentences: &str) -> [Option<f64>; 8] {
    gauges(&fixes(Dialect::Nmea, &format!("{RMC}\n{sentences}"))[0].0)
}

/// Packs (value, bits) pairs into the text of an AIS message.
fn armoured(fields: &[(i64, usize)]) -> String {
    let bits: Vec<_> = fields
        .iter()
        .flat_map(|&(value, length)| (0..length).rev().map(move |bit| value >> bit.min(63) & 1))
        .collect();
    let character = |six: &[i64]| {
        let code = (0..6).fold(0, |code, bit| code << 1 | six.get(bit).unwrap_or(&0)) as u8;
        char::from(code + if code < 40 { 48 } else { 56 })
    };
    bits.chunks(6).map(character).collect()
}

/// At 16.5°S 179.999995°W, making 12.3 knots on 224°, with no heading.
fn class_a(kind: &str, mmsi: i64) -> String {
    let fields = [
        (1, 6),
        (0, 2),
        (mmsi, 30),
        (0, 12),
        (123, 10),
        (0, 1),
        (-107_999_997, 28),
        (-9_900_000, 27),
        (2240, 12),
        (511, 9),
        (0, 31),
    ];
    format!("!AI{kind},1,1,,A,{},0", armoured(&fields))
}

#[test]
fn the_sentences_of_one_instant_make_one_fix_whoever_talks() {
    let log = format!(
        "$GNGGA,101530.25,4122.2,N,00212.6,W,1,08,1.0,2,M,,M,,\n{RMC}\n$IIGLL,4122.20,N,00212.60,W,101530.25,A\n\
         $24HDG,100.0,1.0,E,,\n$WIMWD,215.0,T,,M,12.0,N,,M\n$SDDPT,4.2,0.5\n$YXMTW,19.5,C\n$IIXDR,C,C,9,C,AIR,A,-12.5,D,HEEL"
    );
    let [(fix, TimeKnown::Dated)] = fixes(Dialect::Nmea, &log)[..] else { panic!() };
    assert_eq!(
        (fix.time.to_string(), fix.position.to_string()),
        ("2026-06-01T10:15:30.250Z".into(), "41.370000,-2.210000".into())
    );
    assert_eq!(gauges(&fix), [6.0, 90.0, 99.0, 215.0, 12.0, 4.7, 19.5, -12.5].map(Some));
}

#[test]
fn a_wrong_checksum_is_skipped_and_counted_but_a_missing_one_is_not() {
    let sum = checksum(&RMC[1..]);
    for line in [
        RMC.into(),
        format!("{RMC}*{sum:02x}"),
        format!("\\s:gps,c:1780308930*00\\{RMC}*{sum:02X}"),
        format!("1780308930000;N;{RMC}"),
    ] {
        assert_eq!(times(&line), ["2026-06-01T10:15:30.250Z"], "{line}");
    }
    let (heard, skipped) = heard(
        Dialect::Nmea,
        &format!("{RMC}*{:02X}\n{}{RMC}\n$GPRMC,,V,,,,,,,", sum ^ 1, &RMC[..40]),
    );
    assert_eq!((heard, skipped.len(), skipped["sentence with a wrong checksum"]), (vec![], 3, 1));
}

#[test]
fn the_date_is_carried_over_midnight() {
    let gll = |time| format!("$GPGLL,4122.2,N,00212.6,E,{time},A\n");
    let log = format!(
        "$GPZDA,235958,31,12,2025,,\n{}{}$GPZDA,000001,01,01,26,,\n$LCGLL,4122.2,N,00212.6,E",
        gll("235959"),
        gll("000000")
    );
    assert_eq!(
        times(&log),
        ["2025-12-31T23:59:59Z", "2026-01-01T00:00:00Z", "2026-01-01T00:00:01Z"]
    );
    let undated = fixes(Dialect::Nmea, &(gll("235959") + &gll("000001")));
    assert_eq!(
        (undated[1].0.time.seconds_since(undated[0].0.time), undated[1].1),
        (2.0, TimeKnown::TimeOfDay)
    );
}

#[test]
fn the_true_wind_is_worked_out_from_whatever_there_is() {
    let wind = |sentences| after_rmc(sentences)[3..5].to_vec();
    // Ten knots at 53.1° off the bow, less six knots of headway, leaves eight on the beam.
    assert_eq!(wind("$WIMWV,53.13,R,10.0,N,A"), [Some(180.0), Some(8.0)]);
    assert_eq!(wind("$IIVWR,53.13,L,10.0,N,,,,"), [Some(0.0), Some(8.0)]);
    assert_eq!(wind("$IIHDT,80,T\n$WIMWV,300,T,18.52,K,A"), [Some(20.0), Some(10.0)]);
    assert_eq!(wind("$WIMWV,53.13,R,10.0,N,V"), [None, None]);
}

#[test]
fn a_compass_is_corrected_by_the_model_where_no_instrument_knows_the_variation() {
    let auckland = "$HCHDM,100.0,M\n$GPRMC,101530,A,3650.0,S,17445.0,E,6.0,90.0,010626,,";
    let heading = gauges(&fixes(Dialect::Nmea, auckland)[0].0)[2].unwrap();
    assert!((119.5..121.5).contains(&heading), "the chart says 20° east: {heading}");
}

#[test]
fn a_reading_lapses_when_its_instrument_falls_silent() {
    let log: String =
        (10..30).map(|second| RMC.replace("101530.25", &format!("1015{second}")) + "\n").collect();
    let depths: Vec<_> = fixes(Dialect::Nmea, &format!("$SDDBT,10,f,,M,,F\n{log}"))
        .iter()
        .map(|timed| timed.0.readings.depth_m)
        .collect();
    assert_eq!((depths[5], depths[15]), (Some(3.048), None));
}

#[test]
fn ais_names_come_in_parts_and_join_their_positions() {
    let name = "PETREL @".bytes().map(|letter| (i64::from(letter % 64), 6));
    let fields: Vec<_> = [(5, 6), (0, 2), (224_000_001, 30), (0, 74)]
        .into_iter()
        .chain(name)
        .chain([(0, 264)])
        .collect();
    let (text, position) = (armoured(&fields), class_a("VDM", 224_000_001));
    let log = format!(
        "!AIVDM,2,1,3,B,{},0\n{position}\n!AIVDM,2,2,3,B,{},2\n{position}\n!AIVDM,2,2,4,B,00,2",
        &text[..20],
        &text[20..]
    );
    let seen = vessels(Dialect::Nmea, &log);
    assert_eq!(
        seen.iter().map(|vessel| vessel.name.as_deref()).collect::<Vec<_>>(),
        [None, Some("PETREL"), Some("PETREL")]
    );
    let fix = seen[2].fix.unwrap();
    assert_eq!(
        (fix.position.to_string(), &gauges(&fix)[..3]),
        ("-16.500000,-179.999995".into(), &[Some(12.3), Some(224.0), None][..])
    );
    assert_eq!(
        heard(Dialect::Nmea, &log).1.values().sum::<usize>(),
        1,
        "the part with no beginning"
    );
}

#[test]
fn own_ship_ais_is_the_boat_itself_unless_a_gps_is_talking() {
    let (own, echo) = (class_a("VDO", 7), class_a("VDM", 7));
    let (heard, _) = heard(Dialect::Nmea, &format!("{own}\n{echo}"));
    assert!(
        heard.iter().all(
            |observation| matches!(observation, Observation::Fix(fix, TimeKnown::Untimed) if fix.position.lat() == -16.5)
        ) && !heard.is_empty()
    );
    assert_eq!(times(&format!("{RMC}\n{own}\n{own}")).len(), 1);
    assert_eq!(times(&format!("{RMC}\n{}", (own + "\n").repeat(12))).len(), 3);
}

#[test]
fn gpsd_reports_of_one_instant_are_merged() {
    let log = r#"{"class":"VERSION"}
        {"class":"TPV","mode":1,"time":"1980-01-06T00:00:00Z","lat":1,"lon":1}
        {"class":"TPV","mode":2,"time":"2026-06-01T10:15:30.000Z","lat":41.37,"lon":2.21,"speed":3.0867,"magvar":2}
        {"class":"ATT","mheading":97,"roll":-12.5}
        {"class":"TPV","mode":3,"time":"2026-06-01T10:15:30.000Z","lat":41.37,"lon":2.21,"track":90,"depth":4.7,"wtemp":19.5,"wanglet":215,"wspeedt":6.1733}
        {"class":"AIS","type":18,"mmsi":7,"scaled":false,"lat":24822000,"lon":1326000,"speed":1023,"course":3600,"heading":511}
        {"class":"TPV","mo"#;
    let [(fix, TimeKnown::Dated)] = fixes(Dialect::Gpsd, log)[..] else { panic!() };
    assert_eq!(gauges(&fix), [6.0, 90.0, 99.0, 215.0, 12.0, 4.7, 19.5, -12.5].map(Some));
    assert_eq!(vessels(Dialect::Gpsd, log)[0].fix, Some(Fix::new(fix.time, fix.position)));
}

#[test]
fn signal_k_is_converted_from_si_and_other_vessels_are_told_apart() {
    let delta = |context: &str, values: serde_json::Value| {
        let values: Vec<_> = values
            .as_object()
            .unwrap()
            .iter()
            .map(|(path, value)| serde_json::json!({"path": path, "value": value}))
            .collect();
        serde_json::json!({"context": context, "updates": [{"timestamp": "2026-06-01T10:15:30Z", "values": values}, {"meta": []}]}).to_string()
    };
    let (own, position) =
        ("vessels.urn:mrn:imo:mmsi:1", serde_json::json!({"latitude": 41.37, "longitude": 2.21}));
    let log = [
        serde_json::json!({"self": own, "roles": []}).to_string(),
        delta(own, serde_json::json!({"navigation.position": position, "navigation.speedOverGround": 3.0867})),
        delta("vessels.urn:mrn:imo:mmsi:2", serde_json::json!({"navigation.position": position, "": {"name": "PETREL"}})),
        delta("vessels.self", serde_json::json!({
            "navigation.courseOverGroundTrue": 90f64.to_radians(), "navigation.headingMagnetic": 1.693, "navigation.magneticVariation": 0.0349,
            "environment.wind.angleTrueWater": 2.0246, "environment.wind.speedTrue": 6.1733, "environment.depth.belowSurface": 4.7,
            "environment.water.temperature": 292.65, "navigation.attitude": {"roll": -0.2182}, "navigation.headingTrue": null,
        })),
    ]
    .join("\n");
    let [(fix, TimeKnown::Dated)] = fixes(Dialect::SignalK, &log)[..] else { panic!() };
    assert_eq!(gauges(&fix), [6.0, 90.0, 99.0, 215.0, 12.0, 4.7, 19.5, -12.5].map(Some));
    assert!(matches!(
        &vessels(Dialect::SignalK, &log)[..],
        [Vessel { mmsi: 2, name: Some(_), fix: Some(_) }]
    ));
}

#[test]
fn a_live_fix_keeps_its_time_only_if_that_can_be_now() {
    let now: Time = "2026-06-01T00:00:05Z".parse().unwrap();
    let stamped = |told: &str, dating, now_is_sure| {
        let fix = Fix::new(told.parse().unwrap(), LatLon::default());
        Timestamper::default().stamp(fix, dating, now, now_is_sure).time.seconds_since(now)
    };
    assert_eq!(stamped("2026-06-01T00:00:04Z", TimeKnown::Dated, true), -1.0);
    assert_eq!(stamped("2006-10-16T00:00:04Z", TimeKnown::Dated, true), -1.0, "1024 weeks ago");
    assert_eq!(
        stamped("1970-01-01T23:59:59Z", TimeKnown::TimeOfDay, true),
        -6.0,
        "just before midnight"
    );
    assert_eq!(stamped("2009-08-01T19:49:07Z", TimeKnown::Dated, false), 0.0, "a recording");
    assert_eq!(stamped("2026-06-02T00:00:05Z", TimeKnown::Dated, true), 0.0);
    assert_eq!(
        stamped("2026-06-02T00:00:05Z", TimeKnown::Dated, false),
        86_400.0,
        "a computer with no clock"
    );
}

/// Lines with the right outline and wrong insides, which get further than noise would.
fn garbled() -> impl Strategy<Value = (Dialect, String)> {
    let field = "(-?[0-9]{0,7}(\\.[0-9]{0,3})?|[ANSEWVTMRL]|1e308|NaN|é☃|[0-W`-w]{0,70}|HEEL)";
    let kinds = "RMC|GGA|GNS|GLL|ZDA|VTG|HDG|VHW|MWV|VWR|MDA|DPT|XDR|VDM,[0-3],[0-3],1,A|VDO,1,1,,";
    let nmea = proptest::string::string_regex(&format!(
        "(\\\\c:{field}\\\\)?[$!]GP({kinds})(,{field}){{0,14}}"
    ))
    .unwrap();
    let value = r#"(-?[0-9]{1,3}|1e308|null|"x"|\[\]|\{"latitude":[0-9]{1,2},"longitude":1,"roll":1e308\})"#;
    let gpsd = format!(
        r#"\{{"class":"(TPV|ATT|AIS)"(,"(mode|type|mmsi|lat|lon|speed|track|magvar|mheading|wangler|wspeedr)":{value}){{0,9}}\}}"#
    );
    let paths = "position|attitude|headingMagnetic|speedOverGround";
    let signalk = format!(
        r#"\{{"updates":\[\{{"values":\[(\{{"path":"navigation\.({paths})","value":{value}\}},){{0,4}}{value}\]\}}\]\}}"#
    );
    prop_oneof![
        4 => nmea.prop_map(|line| (Dialect::Nmea, line)),
        1 => Just((Dialect::Nmea, RMC.to_owned())),
        1 => "\\PC{0,40}".prop_map(|line| (Dialect::Nmea, line)),
        2 => proptest::string::string_regex(&gpsd).unwrap().prop_map(|line| (Dialect::Gpsd, line)),
        2 => proptest::string::string_regex(&signalk).unwrap().prop_map(|line| (Dialect::SignalK, line)),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), ..Default::default() })]

    #[test]
    fn garbled_lines_never_panic_or_give_a_reading_that_is_not_a_number(lines in prop::collection::vec(garbled(), 0..40)) {
        for dialect in [Dialect::Nmea, Dialect::Gpsd, Dialect::SignalK] {
            let text: Vec<_> = lines.iter().filter(|line| line.0 == dialect).map(|line| line.1.as_str()).collect();
            for (fix, _) in fixes(dialect, &text.join("\n")) {
                prop_assert!(gauges(&fix).into_iter().flatten().all(|value| !value.is_nan()), "{fix:?}");
            }
        }
    }

    #[test]
    fn lines_are_the_same_however_the_bytes_arrive(text in "[a-cé\r\n]{0,40}", size in 1..9usize) {
        let mut lines = LineSplitter::default();
        let mut found: Vec<_> = text.as_bytes().chunks(size).flat_map(|chunk| lines.push(chunk)).collect();
        found.extend(lines.finish());
        prop_assert_eq!(found, text.split(['\r', '\n']).filter(|line| !line.is_empty()).collect::<Vec<_>>());
    }
}
