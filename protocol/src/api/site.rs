use super::Credit;

bodies! {
    /// What a viewer needs to know of a relay.
    #[derive(Default)]
    pub struct Site {
        /// How others reach it, if its operator has said.
        #[new(default)]
        pub public_url: Option<String>,
        /// Tiles to show over the coast, lowest first. A relay that is offline names none.
        #[new(default)]
        pub charts: Vec<ChartLayer>,
        /// Terrarium tiles, for the heights of land.
        #[new(default)]
        pub elevation_url: Option<String>,
    }

    pub struct ChartLayer {
        /// Of PNG or JPEG tiles in Web Mercator, with `{z}`, `{x}` and `{y}` in it.
        #[new(into)]
        pub url: String,
        pub min_zoom: u8,
        pub max_zoom: u8,
        /// It must be shown with them.
        pub credit: Credit,
    }
}
