//! Which part of the world is in which part of the screen.

use abeam_nav::LatLon;
use abeam_nav::mercator::{self, Tile, WORLD_M};
use eframe::egui::{Pos2, Rect, Vec2, vec2};
use glam::DVec2;

const TILE_POINTS: f64 = 256.0;
const MOST_ZOOM: f64 = 19.0;

/// The part of the world that a rectangle of the screen shows.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct MapViewport {
    centre: DVec2,
    zoom: f64,
    pub rect: Rect,
}

impl MapViewport {
    pub(crate) fn new(centre: LatLon, zoom: f64, rect: Rect) -> Self {
        Self { centre: mercator::point(centre), zoom, rect }.kept_on_earth()
    }

    /// Returns the closest view that shows all of some places, with room round them.
    pub(crate) fn fitting(places: &[LatLon], rect: Rect) -> Option<Self> {
        let mut last = mercator::point(*places.first()?);
        let mut low = last;
        let mut high = last;
        for &place in places {
            last = mercator::beside(mercator::point(place), last);
            low = low.min(last);
            high = high.max(last);
        }
        let room = 0.65 * DVec2::new(rect.width().into(), rect.height().into());
        let zoom = (room / (high - low) / TILE_POINTS).min_element().log2();
        let zoom = if zoom.is_finite() { zoom } else { 16.0 };
        Some(Self { centre: low.midpoint(high), zoom, rect }.kept_on_earth())
    }

    /// The world is never smaller than the screen, so nothing is on it twice.
    fn kept_on_earth(mut self) -> Self {
        let least_zoom = (f64::from(self.rect.size().max_elem()) / TILE_POINTS).log2();
        self.zoom = self.zoom.min(MOST_ZOOM).max(least_zoom).max(0.0);
        let margin = (f64::from(self.rect.height()) / 2.0 / self.world()).clamp(0.0, 0.5);
        self.centre =
            DVec2::new(self.centre.x.rem_euclid(1.0), self.centre.y.clamp(margin, 1.0 - margin));
        self
    }

    pub(crate) fn centre(&self) -> LatLon {
        mercator::place(self.centre)
    }

    pub(crate) fn zoom(&self) -> f64 {
        self.zoom
    }

    /// Returns the width of the world, in points.
    fn world(&self) -> f64 {
        TILE_POINTS * self.zoom.exp2()
    }

    pub(crate) fn metres_a_point(&self, at: LatLon) -> f64 {
        WORLD_M * at.lat().to_radians().cos() / self.world()
    }

    /// Returns the distance from the centre to the furthest place that is in view.
    pub(crate) fn reach_m(&self) -> f64 {
        let centre = self.centre();
        let rect = self.rect;
        let corners =
            [rect.left_top(), rect.left_bottom(), rect.left_center(), rect.center_bottom()];
        corners.map(|corner| centre.distance_m(self.place(corner))).into_iter().fold(0.0, f64::max)
    }

    fn on_screen(&self, point: DVec2) -> Pos2 {
        let offset = ((point - self.centre) * self.world()).as_vec2();
        self.rect.center() + vec2(offset.x, offset.y)
    }

    fn on_earth(&self, at: Pos2) -> DVec2 {
        let offset = at - self.rect.center();
        self.centre + DVec2::new(offset.x.into(), offset.y.into()) / self.world()
    }

    pub(crate) fn locate(&self, place: LatLon) -> Pos2 {
        self.on_screen(mercator::beside(mercator::point(place), self.centre))
    }

    pub(crate) fn place(&self, at: Pos2) -> LatLon {
        mercator::place(self.on_earth(at))
    }

    /// Returns the runs of a line that are in view. The line takes the short way between
    /// neighbours.
    pub(crate) fn runs(&self, places: impl IntoIterator<Item = LatLon>) -> Vec<Vec<Pos2>> {
        let mut runs = Vec::<Vec<Pos2>>::new();
        let mut last = None::<Pos2>;
        let mut is_joined = false;
        for at in places.into_iter().map(|place| self.locate(place)) {
            match last {
                Some(from) if from.distance(at) < 1.5 => continue,
                Some(from)
                    if f64::from((at.x - from.x).abs()) < self.world() / 2.0
                        && Rect::from_two_pos(from, at).intersects(self.rect.expand(8.0)) =>
                {
                    match runs.last_mut().filter(|_| is_joined) {
                        Some(run) => run.push(at),
                        None => runs.push(vec![from, at]),
                    }
                    is_joined = true;
                }
                _ => is_joined = false,
            }
            last = Some(at);
        }
        runs
    }

    /// Returns the tiles of one zoom that are in view, from the middle outwards, and where each
    /// goes.
    pub(crate) fn tiles(&self, zoom: u8) -> Vec<(Tile, Rect)> {
        let across = f64::from(1 << zoom);
        let [low, high] = [self.rect.min, self.rect.max]
            .map(|corner| (self.on_earth(corner) * across).floor().as_ivec2());
        let corner = |x: i32, y: i32| self.on_screen(DVec2::new(x.into(), y.into()) / across);
        let tile =
            |x, y| (Tile::new(zoom, x, y), Rect::from_min_max(corner(x, y), corner(x + 1, y + 1)));
        let rows = low.y.max(0)..=high.y.min((1 << zoom) - 1);
        let mut tiles: Vec<_> =
            rows.flat_map(|y| (low.x..=high.x).map(move |x| tile(x, y))).collect();
        tiles.sort_by_key(|(_, rect)| rect.center().distance(self.rect.center()) as u32);
        tiles
    }

    pub(crate) fn dragged(self, by: Vec2) -> Self {
        Self { centre: self.on_earth(self.rect.center() - by), ..self }.kept_on_earth()
    }

    /// Zooms so that what is under `anchor` stays there.
    pub(crate) fn zoomed(self, by: f64, anchor: Pos2) -> Self {
        let zoomed = Self { zoom: self.zoom + by, ..self }.kept_on_earth();
        let centre = zoomed.centre + self.on_earth(anchor) - zoomed.on_earth(anchor);
        Self { centre, ..zoomed }.kept_on_earth()
    }
}

#[cfg(test)]
mod tests {
    use eframe::egui::pos2;

    use super::*;

    const SCREEN: Rect = Rect::from_min_max(pos2(0.0, 0.0), pos2(800.0, 600.0));

    fn place(text: &str) -> LatLon {
        text.parse().unwrap()
    }

    #[test]
    fn nothing_tears_at_180() {
        let ends = [place("-17,179.9"), place("-17,-179.9")];
        let map = MapViewport::fitting(&ends, SCREEN).unwrap();
        assert!(map.centre().lon().abs() > 179.99 && map.zoom() > 11.0);
        let [west, east] = ends.map(|end| map.locate(end));
        assert_eq!(map.runs(ends), [[west, east]]);
        assert!(SCREEN.contains(west) && SCREEN.contains(east) && west.x < east.x);

        let tiles = map.tiles(11);
        let covered: f32 = tiles.iter().map(|(_, rect)| rect.intersect(SCREEN).area()).sum();
        assert!((covered - SCREEN.area()).abs() < 1.0);
        assert!([0, 2047].iter().all(|&x| tiles.iter().any(|(tile, _)| tile.x == x)));

        // From the other side of the world, the line is not drawn the long way round.
        assert!(MapViewport::new(place("0,0"), 0.0, SCREEN).runs(ends).is_empty());
    }

    #[test]
    fn what_is_under_the_finger_stays_there() {
        let map = MapViewport::new(place("60,179.99"), 12.0, SCREEN);
        let finger = pos2(700.0, 100.0);
        let moved = map.zoomed(2.5, finger).dragged(vec2(-300.0, 40.0));
        assert!(moved.locate(map.place(finger)).distance(pos2(400.0, 140.0)) < 0.01);
    }

    #[test]
    fn the_view_never_leaves_the_world() {
        let map = MapViewport::new(place("90,0"), -5.0, SCREEN).dragged(vec2(0.0, 1e6));
        assert!((map.place(SCREEN.center_top()).lat() - 85.05).abs() < 0.01);
        assert!(map.reach_m() > 5e6);
    }
}
