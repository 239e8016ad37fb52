use glam::DVec2;

use super::*;

/// Positive on land.
fn inland_m(pack: &Pack, place: &str) -> f32 {
    let place = place.parse().unwrap();
    let projection = LocalProjection::near(place);
    let grid = Grid { first: projection.locate(place), spacing_m: 1.0, side: 1 };
    Shore::on(&projection, 90_000.0, pack).unwrap().distances_m(&grid, 5000.0)[0]
}

fn square(west: f64, south: f64, side: f64) -> Ring {
    [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y]
        .map(|corner| DVec2::new(west, south) + side * corner)
        .into()
}

/// An island of several tiles with a lake in it, and one that lies across 180°.
fn small_world() -> Vec<u8> {
    let outlines = [
        square(9.5, -1.5, 3.0),
        square(10.2, 0.2, 0.1),
        square(179.5, 0.0, 0.5),
        square(-180.0, 0.0, 0.5),
    ];
    build(&outlines, Detail::Full)
}

#[test]
fn land_is_land_across_the_edges_of_tiles_and_a_lake_is_water() {
    let pack = Pack::open(small_world()).unwrap();
    for (place, expected_m) in [
        ("0.5,9.49", -1113.0),
        ("0.5,9.51", 1113.0),
        ("0,11", 5000.0),
        ("0.25,10.21", -1113.0),
        ("0.49,179.9999", 1106.0),
        ("0.51,-179.9999", -1106.0),
        ("50,50", -5000.0),
    ] {
        let found_m = inland_m(&pack, place);
        assert!((found_m - expected_m).abs() < 5.0, "{place}: {found_m}");
    }
}

#[test]
fn the_shipped_pack_fits_its_limit_and_knows_the_world() {
    assert!(include_bytes!("../../data/coast.pack").len() <= 8 << 20);
    let pack = Pack::shipped().unwrap();
    // Barcelona, Taveuni on 180°, the South Pole and Manitoulin, which is an island in a lake.
    for land in ["41.40,2.17", "-16.85,-179.97", "-89.5,0", "45.75,-82.5"] {
        assert!(inland_m(&pack, land) > 500.0, "{land}");
    }
    // Off Barcelona, the Solent, Lake Geneva and the North Pole.
    for water in ["41.375,2.225", "50.775,-1.33", "46.45,6.55", "90,0"] {
        assert!(inland_m(&pack, water) < -500.0, "{water}");
    }
}

#[test]
fn a_grid_agrees_with_its_points_measured_one_by_one() {
    let place = "59.3,18.7".parse().unwrap();
    let projection = LocalProjection::near(place);
    let shore = Shore::on(&projection, 60_000.0, &Pack::shipped().unwrap()).unwrap();
    let grid = Grid { first: projection.locate(place), spacing_m: 60.0, side: 128 };
    let distances = shore.distances_m(&grid, 5000.0);
    assert!(
        distances.iter().any(|&distance_m| distance_m > 200.0)
            && distances.iter().any(|&distance_m| distance_m < -200.0)
    );
    for index in (0..distances.len()).step_by(397) {
        let alone = Grid { first: grid.point(index % 128, index / 128), side: 1, ..grid };
        let exact_m = shore.distances_m(&alone, 5000.0)[0];
        assert!((distances[index] - exact_m).abs() <= 0.02 * exact_m.abs(), "point {index}");
    }
}

#[test]
fn a_damaged_or_newer_pack_is_refused_and_never_panics() {
    let whole = small_world();
    assert_eq!(Pack::open(&b"GIF89a"[..]).unwrap_err(), PackError::NotAPack);
    assert_eq!(Pack::open(whole[..whole.len() - 1].to_vec()).unwrap_err(), PackError::Damaged);
    assert_eq!(Pack::open(&b"ABEAM COAST\n\x02"[..]).unwrap_err(), PackError::Newer(2));
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..100 {
        let mut bytes = whole.clone();
        bytes[random.usize(12..whole.len())] = random.u8(..);
        let projection = LocalProjection::near("0,10".parse().unwrap());
        if let Ok(shore) = Pack::open(bytes).and_then(|pack| Shore::on(&projection, 2e5, &pack)) {
            shore.distances_m(&Grid { first: DVec2::ZERO, spacing_m: 9000.0, side: 8 }, 5000.0);
        }
    }
}

#[test]
fn a_line_is_blocked_by_land_that_it_crosses_or_lies_on() {
    let (pack, projection) =
        (Pack::open(small_world()).unwrap(), LocalProjection::near("0,10".parse().unwrap()));
    let shore = Shore::on(&projection, 300_000.0, &pack).unwrap();
    let blocks =
        |ends: [&str; 2]| shore.blocks(ends.map(|end| projection.locate(end.parse().unwrap())));
    assert!(blocks(["0.5,9.4", "0.5,12.6"]) && blocks(["0.5,11.2", "0.6,11.3"]));
    assert!(!blocks(["0.5,9.4", "1.6,9.4"]) && !blocks(["0.23,10.23", "0.27,10.27"]));
}

#[test]
fn an_excerpt_holds_its_tile_and_there_is_none_off_the_earth() {
    let pack = Pack::open(small_world()).unwrap();
    let lake = TileId { degrees: 1, column: 190, row: 90 };
    assert_eq!(lake.land(&pack.excerpt(lake).unwrap()).unwrap().len(), 2);
    for (degrees, column, row) in [(0, 0, 0), (2, 0, 0), (1, 360, 0), (10, 0, u32::MAX)] {
        assert_eq!(pack.excerpt(TileId { degrees, column, row }), None);
    }
}
