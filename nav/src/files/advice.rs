//! The options that a reader's errors and notes advise, and how the caller wants them named.

/// Something that the user can say about a file, and that an error or a note can advise.
#[derive(Debug, Clone, Copy, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Hint {
    /// [`Options::zone`](super::Options::zone).
    Timezone,
    /// [`Options::date`](super::Options::date).
    Date,
    /// [`Options::date_order`](super::Options::date_order).
    DateOrder,
    /// [`Options::encoding`](super::Options::encoding).
    Encoding,
    /// [`Options::columns`](super::Options::columns).
    Columns,
    /// [`Options::speed_unit`](super::Options::speed_unit).
    SpeedUnit,
    /// The argument of [`Document::choose_track`](super::Document::choose_track).
    Track,
}

/// Gives the words by which advice refers to a hint. They depend on how the user gives hints, which
/// only the caller knows. The default is [`Hint::as_parameter`].
pub type HintWording = fn(Hint) -> String;

impl Hint {
    /// The hint's name in snake case, such as `date_order`.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// Words the hint as a parameter of a call or a request, such as "the parameter date_order".
    pub fn as_parameter(self) -> String {
        format!("the parameter {}", self.name())
    }
}
