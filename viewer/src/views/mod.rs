//! The two views of the world, the chart and the sea in 3D, and how often and how well they are
//! drawn.

mod adaptive_quality;
mod chart_view;
mod pacing;
mod scene_texture;
mod sea_view;

pub(crate) use self::chart_view::ChartView;
pub(crate) use self::pacing::FramePacing;
pub(crate) use self::scene_texture::{SceneTexture, gpu_of};
pub(crate) use self::sea_view::{SeaView, steer_camera};
