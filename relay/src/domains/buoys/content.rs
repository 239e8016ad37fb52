//! Checks on what a buoy says.

use abeam_protocol::api::{BuoyContent, BuoyKind};
use abeam_protocol::limits;

use crate::foundations::error::{Error, Result};
use crate::foundations::{checks, clock};

/// Returns what a buoy says, tidied, or else the first thing that is wrong with it.
pub(super) fn checked(mut content: BuoyContent) -> Result<BuoyContent> {
    checks::position("", content.lat, content.lon)?;
    content.text = checks::paragraph("text", &content.text, 0)?;
    let now = clock::now();
    if *content.observed.get_or_insert(now) > now + limits::CLOCK_LEAD {
        return Err(Error::invalid("observed", "is in the future"));
    }
    for (field, is_given, kind) in [
        ("clarity", content.clarity.is_some(), BuoyKind::WaterClarity),
        ("jellyfish", content.jellyfish.is_some(), BuoyKind::Jellyfish),
        ("plastic", content.plastic.is_some(), BuoyKind::Plastic),
        ("crowding", content.crowding.is_some(), BuoyKind::Crowding),
    ] {
        if is_given && content.kind != kind {
            return Err(Error::invalid(field, format!("is only for a buoy of the kind {kind}")));
        }
    }
    let BuoyContent { clarity, swimming, diving, fishing, .. } = content;
    for (field, score) in
        [("clarity", clarity), ("swimming", swimming), ("diving", diving), ("fishing", fishing)]
    {
        score.map(|score| checks::within(field, score, 1..=10)).transpose()?;
    }
    Ok(content)
}
