//! All of a user's data, as a ZIP archive that is written while it downloads.

use std::io::{self, Write};
use std::sync::Arc;

use abeam_nav::Time;
use abeam_nav::files::Format;
use abeam_protocol::api;
use serde_json::{Value, json};
use tokio::runtime::Handle;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::domains::Domains;
use crate::domains::accounts::Session;
use crate::domains::fleet::TrackQuery;
use crate::foundations::downloads::{Download, Downloads};
use crate::foundations::error::Result;
use crate::foundations::images::PhotoSize;

pub(crate) async fn export_account(
    domains: &Domains,
    downloads: &Downloads,
    session: Session,
    now: Time,
) -> Result<Download> {
    let buoys = domains.buoys.all_of(session.user).await?;
    let account = account(domains, &session, &buoys, now).await?;
    let on_trips = domains.logbook.photos_of(session.user).await?;
    let on_buoys = buoys.iter().flat_map(|buoy| {
        buoy.photos.iter().map(|photo| (format!("{}/{}", buoy.id, photo.id), photo.id))
    });

    let photos: Vec<_> =
        on_buoys.chain(on_trips.into_iter().map(|id| (id.to_string(), id))).collect();
    let fleet = Arc::clone(&domains.fleet);
    let records = domains.records.clone();

    downloads.start(move |out| {
        let mut zip = ZipWriter::new_stream(out);
        let deflated = SimpleFileOptions::default().large_file(true);
        zip.start_file("account.json", deflated)?;
        serde_json::to_writer_pretty(&mut zip, &account)?;
        for boat in fleet.owned_by(session.user) {
            zip.start_file(format!("tracks/{boat}.gpx"), deflated)?;
            let span = Time::MIN..=Time::MAX;
            let whole = TrackQuery { boat, requester: session.requester(), span, raw: true };
            fleet.write_track(whole, Format::Gpx, &mut zip, now)?;
        }
        for (name, photo) in photos {
            let jpeg = Handle::current().block_on(PhotoSize::Full.fetch(&records, name));
            let stored = deflated.compression_method(CompressionMethod::Stored);
            zip.start_file(format!("photos/{photo}.jpg"), stored)?;
            zip.write_all(&jpeg.map_err(io::Error::other)?)?;
        }
        zip.finish()?;
        Ok(())
    })
}

/// Everything but tracks and photos, in the form that the API gives it.
async fn account(
    domains: &Domains,
    session: &Session,
    buoys: &[api::Buoy],
    now: Time,
) -> Result<Value> {
    let user = domains.accounts.get(session.user)?;
    let sessions = domains.accounts.sessions_of(user.id).await?;
    let boats = domains.fleet.owned_by(user.id).into_iter();
    let boats = boats.map(|id| domains.fleet.read(session.requester(), id, now));
    Ok(json!({
        "user": user.member(),
        "sessions": sessions.iter().map(|other| other.body(session)).collect::<Vec<_>>(),
        "friends": domains.friends.of(user.id),
        "blocked": domains.friends.blocked_by(user.id),
        "zones": user.zones,
        "boats": boats.collect::<Result<Vec<_>>>()?,
        "links": domains.links.of(user.id).await?,
        "routes": domains.routes.all_of(user.id).await?,
        "regattas": domains.regattas.involving(user.id, now),
        "trips": domains.logbook.export(user.id, now).await?,
        "buoys": buoys,
        "confirmations": domains.buoys.confirmations_by(user.id).await?,
        "reports": domains.buoys.reports_by(user.id).await?,
        "alerts": domains.alerts.of(user.id),
        "notices": domains.notices.all_of(user.id).await?,
    }))
}
