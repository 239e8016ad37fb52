//! A view as the part of a link after its `#`.

use std::fmt;

use abeam_nav::LatLon;
use abeam_protocol::BoatId;

use crate::CameraMode;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Viewpoint {
    pub at: Option<LatLon>,
    pub boat: Option<BoatId>,
    pub camera: CameraMode,
    /// With one, the view is the chart.
    pub chart_zoom: Option<f64>,
    pub bearing_deg: Option<f64>,
}

impl Viewpoint {
    /// A link that a chat has cut short or added to still opens, with what can be made of it.
    pub fn read(fragment: &str) -> Self {
        let mut view = Self::default();
        for (name, value) in form_urlencoded::parse(fragment.as_bytes()) {
            let number = value.parse().ok().filter(|it: &f64| it.is_finite());
            match &*name {
                "at" => view.at = value.parse().ok(),
                "boat" => view.boat = value.parse().ok(),
                "camera" => view.camera = value.parse().unwrap_or_default(),
                "chart" => view.chart_zoom = number,
                "bearing" => view.bearing_deg = number,
                _ => {}
            }
        }
        view
    }
}

impl fmt::Display for Viewpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.chart_zoom, CameraMode::ALL.iter().find(|it| it.0 == self.camera)) {
            (Some(zoom), _) => write!(f, "chart={zoom:.1}"),
            (None, camera) => write!(f, "camera={}", camera.map_or("", |it| it.1)),
        }?;
        self.boat.map_or(Ok(()), |boat| write!(f, "&boat={boat}"))?;
        self.at.map_or(Ok(()), |at| write!(f, "&at={:.5},{:.5}", at.lat(), at.lon()))?;
        self.bearing_deg.map_or(Ok(()), |degrees| write!(f, "&bearing={degrees:.0}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_view_survives_its_link_and_nonsense_is_left_out() {
        for text in
            ["chart=12.5&at=-17.00000,-179.99000", "camera=orbit&boat=00000000000000ff&bearing=270"]
        {
            assert_eq!(Viewpoint::read(text).to_string(), text);
        }
        assert_eq!(
            Viewpoint::read("chart=NaN&at=91,0&boat=x&camera=drone&&=&bearing=inf"),
            Viewpoint::default()
        );
    }
}
