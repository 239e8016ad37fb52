//! One track, in all the ways that people save a table.

use super::*;

fn table(header: &str, [first, second]: [&str; 2]) -> String {
    format!("{header}\n{first}\n{second}\n")
}

fn with_times(header: &str, times: [&str; 2]) -> String {
    format!("{header};lat;lon\n{};41.37;-2.21\n{};41.375;-2.22\n", times[0], times[1])
}

fn with_places(header: &str, places: [&str; 2]) -> String {
    format!(
        "time;{header}\n2026-06-13T14:00:00Z;{}\n2026-06-13T14:00:30Z;{}\n",
        places[0], places[1]
    )
}

#[track_caller]
fn assert_is_the_track(file: &str, options: &Options) -> Document {
    let document =
        read_with(file.as_bytes(), options).unwrap_or_else(|error| panic!("{error}:\n{file}"));
    assert_eq!(track(&document), TRACK, "{file}");
    document
}

#[test]
fn any_separator_title_or_order_of_columns() {
    let rows = ["2026-06-13T14:00:00Z,41.37,-2.21", "2026-06-13T14:00:30Z,41.375,-2.22"];
    let plain = table("time,lat,lon", rows);
    for file in [
        plain.replace(',', ";").replace('.', ","),
        plain.replace(',', "\t"),
        plain.replace(',', "|"),
        plain.replace(',', "   "),
        plain.replace(',', ", ").replace('\n', " ,\r\n"),
        format!("\"{}", plain.replace(',', "\", \"").replace('\n', "\"\n\"").trim_end_matches('"')),
        format!("sep=,\n{plain}"),
        format!("Our \"day out, with lat, lon\nPosition, as logged\n\n{plain},,\n  \n"),
        table("Zeit,Breite,Länge", rows),
        table("Timestamp (UTC),GPS_Latitude [deg],GPS_Longitude [deg]\nUTC,deg,deg", rows),
        table("dateTime,Y,X", rows),
        table("# TIME,LAT,LNG", rows),
        table(
            "lon,extra,time,lat,lat of next mark",
            ["-2.21,x,2026-06-13T14:00:00Z,41.37,1", "-2.22,,2026-06-13T14:00:30Z,41.375,1"],
        ),
    ] {
        assert!(assert_is_the_track(&file, &Options::default()).notes.is_empty(), "{file}");
    }
}

#[test]
fn any_way_of_writing_a_position() {
    for (header, places) in [
        ("lat;lon", ["41°22.2'N;2°12.6'W", "41º 22,5′ N;002º 13,2′ W"]),
        ("lat;lon", ["N 41 22.2;W 002 12.6", "41-22.5N;002-13.2W"]),
        ("lat;lon", ["41°22'12\"N;2°12'36\"W", "41:22:30;-2:13:12"]),
        ("lat;lon", ["41.37N;2.21W", "４１.３７５;\u{2212}2.22"]),
        ("lat;lon", ["4.137e1;(2.21)", "+41.375°;2.22-"]),
        ("lat;lon", ["4122.200N;00212.600W", "4122.5;-213.2"]),
        ("lat;N/S;lon;E/W", ["4122.2;N;212.6;W", "4122.5;N;213.2;W"]),
        ("lat;;lon;", ["41.37;N;2.21;W", "41.375;N;2.22;W"]),
        ("lat deg;lat min;lon deg;lon min", ["41;22.2;-2;12.6", "41;22.5;-2;13.2"]),
        ("Position", ["41.37, -2.21", "41°22.5'N 2°13.2'W"]),
        ("Lat/Lon", ["N41 22.2 W2 12.6", "41.375,-2.22"]),
    ] {
        assert_is_the_track(&with_places(header, places), &Options::default());
    }
}

#[test]
fn any_way_of_writing_a_time() {
    for (header, times) in [
        ("time", ["2026-06-13 16:00:00 +0200", "2026-06-13T19:30:30.000+05:30"]),
        ("time", ["2026/06/13 14:00 UTC", "2026-06-13 16:00:30 CEST"]),
        ("time", ["13.06.2026 14:00:00Z", "13.6.26 10:00:30,0 GMT-4"]),
        ("time (UTC)", ["6/13/2026 2:00:00 PM", "6/13/26 2:00:30\u{202f}pm"]),
        ("time (UTC+2)", ["13/06/2026 16:00", "16:00:30 13-06-2026"]),
        ("UTC", ["Sat, 13 Jun 2026 14:00:00", "June 13, 2026, 14:00:30"]),
        ("UTC", ["20260613140000", "20260613T140030Z"]),
        ("UTC", ["46186.5833333", "46186.5836806"]),
        ("epoch", ["1781359200", "1781359230000"]),
        ("Date;Time UTC", ["2026-06-13;14:00:00", "13-Jun-26;14:00:30"]),
        (
            "Local time;GPS time",
            [
                "2026-06-13 16:00:00;2026-06-13T14:00:00Z",
                "2026-06-13 16:00:30;2026-06-13T14:00:30Z",
            ],
        ),
    ] {
        let document = assert_is_the_track(&with_times(header, times), &Options::default());
        assert!(
            document.skipped.is_empty() && document.notes.iter().all(|note| !note.contains("zone")),
            "{header}"
        );
    }
}

#[test]
fn local_times_follow_the_zone_through_the_hour_that_comes_twice() {
    let madrid = Options { zone: "Europe/Madrid".parse().ok(), ..Options::default() };
    assert_is_the_track(
        &with_times("time", ["2026-06-13 16:00:00", "2026-06-13T14:00:30Z"]),
        &madrid,
    );
    let autumn =
        read_with(with_times("time", ["2026-10-25 02:50", "2026-10-25 02:10"]).as_bytes(), &madrid)
            .unwrap();
    assert_eq!(
        track(&autumn).iter().map(|point| &point[11..16]).collect::<Vec<_>>(),
        ["00:50", "01:10"]
    );
    let day = Options {
        date: "2026-06-13".parse().ok(),
        zone: "-04:00".parse().ok(),
        ..Options::default()
    };
    assert_is_the_track(&with_times("time", ["10:00", "10:00:30"]), &day);
}

#[test]
fn a_date_that_reads_both_ways_is_settled_by_the_file_or_the_user_and_never_guessed() {
    let unclear = with_times("time", ["01/02/2026 10:00", "01/02/2026 11:00"]);
    let error = read(unclear.as_bytes()).unwrap_err().to_string();
    assert!(error.contains("01/02/2026") && error.contains("the parameter date_order"), "{error}");
    let first_date = |file: &str, date_order| {
        track(&read_with(file.as_bytes(), &Options { date_order, ..Options::default() }).unwrap())
            [0][..10]
            .to_owned()
    };
    assert_eq!(first_date(&unclear, Some(DateOrder::MonthFirst)), "2026-01-02");
    assert_eq!(first_date(&format!("{unclear}13/02/2026 10:00;1;2"), None), "2026-02-01");
}

#[test]
fn columns_are_named_by_the_user_where_the_file_does_not_settle_them() {
    let named = |columns: &str| Options {
        columns: columns.split(',').map(String::from).collect(),
        ..Options::default()
    };
    let rows =
        ["2026-06-13T14:00:00Z,41.37,-2.21,9.5,9.5", "2026-06-13T14:00:30Z,41.375,-2.22,9.5,9.5"];
    let two_ends = table("time,lat_a,lon_a,lat_b,lon_b", rows);
    assert!(
        matches!(read(two_ends.as_bytes()), Err(ReadError::Ambiguous(why)) if why.contains("the parameter columns"))
    );
    assert_is_the_track(&two_ends, &named("time,lat,lon,-,-"));
    let headless = assert_is_the_track(&rows.join("\n"), &Options::default());
    assert!(headless.notes.iter().any(|note| note.contains("time,lat,lon")));
}

#[test]
fn speeds_are_read_only_with_a_unit() {
    let knots = |heading: &str, cell: &str, speed_unit| {
        let file = format!("lat;lon;{heading}\n1;2;{cell}");
        let document =
            read_with(file.as_bytes(), &Options { speed_unit, ..Options::default() }).unwrap();
        (document.tracks[0].points[0].sog.map(|sog| sog.knots().round()), document.notes.len())
    };
    for (heading, cell) in [
        ("SOG", "10"),
        ("Speed (km/h)", "18,52"),
        ("speed_mps", "5.144"),
        ("Speed\n;;[m/s]", "5.144"),
        ("speed", "10 kts"),
    ] {
        assert_eq!(knots(heading, cell, None), (Some(10.0), 0), "{heading}");
    }
    assert_eq!(
        [knots("speed", "11.5", None), knots("speed", "11.5", Some(SpeedUnit::MilesAnHour))],
        [(None, 1), (Some(10.0), 0)]
    );
    assert_eq!(knots("Wind speed (kn)", "10", None).0, None);
}

#[test]
fn rows_that_cannot_be_trusted_are_counted_or_refused() {
    let document = read(format!("{CSV}2026-06-13T14:01:00Z,41,38,2,23,x\n,#N/A,2,x\n,about 41,2,x\n,41E,2,x\n,41 61,2,x\nTotal,82.7,-4.4,\n").as_bytes()).unwrap();
    assert_eq!(
        (track(&document), document.skipped.values().copied().collect::<Vec<_>>()),
        (TRACK.map(String::from).into(), vec![4, 1, 1])
    );
    for (file, cause) in [
        ("lat,lon\n41,37,2,21\n", "41,37,2,21"),
        ("lat,lon,name\n1,2,\"Tern\n3,4,x\n5,6,y\n", "quote is not closed"),
    ] {
        assert!(read(file.as_bytes()).unwrap_err().to_string().contains(cause));
    }
}

#[test]
fn a_date_and_a_time_of_day_in_two_columns() {
    for cells in [
        ["2026-06-13;140000", "2026-06-13;140030"],
        ["13.6.2026;14.00", "13.6.2026;14.00.30"],
        ["13/06/2026;2:00:00 p. m.", "13/06/2026;2:00:30\u{a0}p.\u{a0}m."],
        ["2026-06-13 00:00:00;14h00", "2026-06-13 00:00:00;14:00:30"],
        ["2026-06-13;1899-12-30 14:00:00", "2026-06-13;1899-12-30 14:00:30"],
        ["2026-06-13;0,58333333", "2026-06-13;0,58368056"],
        ["46186;14:00", "46186;14:00:30"],
        ["13/06/2026;1400", ";14:00:30"],
    ] {
        assert_is_the_track(&with_times("Date;Time", cells), &Options::default());
    }
    let pieces = ["2026;6;13;14;0;0", "2026;6;13;14;0;30"];
    assert_is_the_track(&with_times("Year;Month;Day;Hour;Min;Sec", pieces), &Options::default());

    let logbook = read(with_times("Date;Time", ["13/06/2026;2330", ";0015"]).as_bytes()).unwrap();
    assert!(track(&logbook)[1].starts_with("2026-06-14T00:15:00Z"));
    let vague = read(with_times("Date;Time", ["13/06/2026;noon"; 2]).as_bytes()).unwrap();
    assert!(track(&vague)[0].starts_with('-') && vague.skipped.values().eq([&2]));
}

#[test]
fn a_zone_is_found_in_a_heading_a_unit_or_a_column() {
    let local = ["2026-06-13 16:00:00", "2026-06-13 16:00:30"];
    let beside = |other: [&str; 2]| [0, 1].map(|row| format!("{};{}", local[row], other[row]));
    let (offsets, utc) =
        (beside(["+02:00"; 2]), beside(["2026-06-13 14:00", "2026-06-13 14:00:30"]));
    for file in [
        with_times("Time (CEST)", local),
        with_times("Time;Timezone", [&offsets[0], &offsets[1]]),
        with_times("Local time;UTC time", [&utc[0], &utc[1]]),
        with_times("Time", local).replacen('\n', "\nUTC+2;;\n", 1),
    ] {
        let document = assert_is_the_track(&file, &Options::default());
        assert!(document.notes.is_empty() && document.skipped.is_empty(), "{file}");
    }
}

#[test]
fn a_heading_can_give_the_hemisphere_or_change_what_a_column_is() {
    let read = |header, rows| assert_is_the_track(&with_places(header, rows), &Options::default());
    read("Lat (N);Lon (W)", ["41.37;2.21", "41.375;2.22"]);
    read("Lat (N/S);Lon (E/W)", ["41.37;-2.21", "41.375;-2.22"]);

    let rows = ["41.37;-2.21;84.5;90;11", "41.375;-2.22;85.5;91;12"];
    let document = read("lat;lon;track;Heading (M);TWS", rows);
    let point = &document.tracks[0].points[1];
    assert_eq!((point.cog.map(crate::Bearing::degrees), point.heading), (Some(85.5), None));
    assert_eq!((document.tracks.len(), document.notes.len()), (1, 2));
}

#[test]
fn spaces_inside_a_time_and_zeros_before_a_coordinate_mislead_nobody() {
    let rows = ["2026-06-13 14:00:00 41.37 -2.21", "2026-06-13 14:00:30 41.375 -2.22"];
    assert_is_the_track(&table("time lat lon", rows), &Options::default());
    let equator = read(&b"lat,lon\n0046.200N,00018.000W\n"[..]).unwrap();
    assert_eq!(track(&equator), ["- 0.770000,-0.300000"]);
}

#[test]
fn advice_is_in_the_callers_words_and_the_files_own_text_is_left_alone() {
    let options = Options { wording: |hint| format!("<{}>", hint.name()), ..Options::default() };
    let table = "time,lat,lon,speed --date\n2026-06-01 10:00,41.1,2.1,5\n";
    let notes = crate::files::read_with(table.as_bytes(), &options).unwrap().notes;
    assert!(notes.iter().eq([
        "1 times have no zone, and are taken as UTC; <timezone> names another",
        r#"the column "speed --date" has no unit, and is left out; <speed_unit> gives one"#,
    ]));
}
