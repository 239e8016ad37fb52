//! What the viewer has to draw the land, the user's boats and a room with.

use std::sync::Arc;

use abeam_client::Api;

use super::options::Options;
use crate::chart::ChartCoast;
use crate::land::{CoastSource, Elevation};
use crate::models::OwnModel;
use crate::scene::Backdrop;

#[derive(Debug)]
pub(crate) struct ScenerySources {
    pub coast: Option<CoastSource>,
    pub elevation: Option<Elevation>,
    /// The model that the user's own boats are drawn as.
    pub own_model: Option<Arc<OwnModel>>,
    /// The room that a table stands in, where the device has no camera.
    pub backdrop: Option<Backdrop>,
}

impl ScenerySources {
    pub(crate) fn new(options: &Options, api: &Api) -> Self {
        let coast = match options.uses_relays_land {
            true => Some(CoastSource::of_relay(api)),
            false => options.coast.clone().map(CoastSource::Pack),
        };
        Self {
            coast,
            elevation: options.elevation.clone(),
            own_model: options.own_model.clone(),
            backdrop: options.backdrop.clone(),
        }
    }

    /// Returns the coast as a chart needs it. Each has a cache of its own, but they share what has
    /// been downloaded.
    pub(crate) fn chart_coast(&self) -> Option<ChartCoast> {
        self.coast.clone().map(ChartCoast::new)
    }
}
