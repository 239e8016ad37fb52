use super::Credit;

bodies! {
    /// What a viewer needs to know of a relay.
    #[derive(Default)]
    pub struct Site {
        /// The URL by which others reach the relay, if its host has given one.
        #[new(default)]
        pub public_url: Option<String>,
        /// Tiles to show over the coast, lowest first. A relay that is offline names none.
        #[new(default)]
        pub charts: Vec<ChartLayer>,
        /// The URL of Terrarium tiles for the heights of land, with `{z}`, `{x}` and `{y}` in it.
        #[new(default)]
        pub elevation_url: Option<String>,
    }

    /// A server of tiles for the chart.
    pub struct ChartLayer {
        /// The URL of PNG or JPEG tiles in Web Mercator, with `{z}`, `{x}` and `{y}` in it.
        #[new(into)]
        pub url: String,
        /// The lowest zoom level to ask for.
        pub min_zoom: u8,
        /// The highest zoom level to ask for.
        pub max_zoom: u8,
        /// The credit that must be shown with the tiles.
        pub credit: Credit,
    }
}
