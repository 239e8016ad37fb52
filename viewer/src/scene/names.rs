//! The error for a setting that is given by name.

/// A word that is not one of those allowed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("expected one of: {0}")]
pub struct UnknownName(pub(super) &'static str);

#[cfg(test)]
mod tests {
    use crate::scene::{CameraMode, Preset, Quality};

    #[test]
    fn settings_are_read_by_name_and_a_wrong_name_lists_the_right_ones() {
        for mode in CameraMode::MENU {
            assert_eq!(mode.name().parse(), Ok(mode));
        }
        assert_eq!(CameraMode::Follow.name(), "chase");
        assert_eq!("follow".parse(), Ok(CameraMode::Follow));
        assert_eq!("sTORM".parse(), Ok(Preset::Storm));
        assert_eq!("low".parse(), Ok(Quality::Low));

        let errors = [
            "Orbit".parse::<CameraMode>().unwrap_err(),
            "snow".parse::<Preset>().unwrap_err(),
            "Low".parse::<Quality>().unwrap_err(),
        ];
        assert_eq!(
            errors.map(|error| error.to_string()),
            [
                "expected one of: follow, orbit, overhead, helm, masthead, underwater, free",
                "expected one of: calm, fair, fresh, rain, storm, fog",
                "expected one of: low, medium, high"
            ]
        );
    }
}
