//! Tests of the scene and the renderer that start from a whole `Still`.

mod pictures;
mod scenes;
