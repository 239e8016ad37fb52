//! All of a user's data, as a ZIP archive that is written while it downloads.

use std::io::{self, Write};
use std::sync::Arc;

use abeam_nav::Time;
use abeam_nav::files::Format;
use abeam_protocol::api::Buoy;
use serde_json::{Value, json};
use tokio::runtime::Handle;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::Session;
use crate::app::App;
use crate::darkroom::Size;
use crate::downloads::Download;
use crate::error::Result;
use crate::fleet::Stretch;

impl App {
    pub async fn export(self: Arc<Self>, session: Session) -> Result<Download> {
        let buoys = self.buoys_of(session.user).await?;
        let account = self.account(&session, &buoys).await?;
        let trip_photos = self.trip_photos_of(session.user).await?;
        Download::start(&Arc::clone(&self), move |out| {
            let (mut zip, runtime) = (ZipWriter::new_stream(out), Handle::current());
            let deflated = SimpleFileOptions::default().large_file(true);
            zip.start_file("account.json", deflated)?;
            serde_json::to_writer_pretty(&mut zip, &account)?;
            for boat in self.fleet.owned_by(session.user) {
                zip.start_file(format!("tracks/{boat}.gpx"), deflated)?;
                let (onlooker, span) = (session.onlooker(), Time::MIN..=Time::MAX);
                self.write_track(
                    Stretch { boat, onlooker, span, raw: true },
                    Format::Gpx,
                    &mut zip,
                )?;
            }
            let on_buoys = buoys.iter().flat_map(|it| {
                it.photos.iter().map(|photo| (format!("{}/{}", it.id, photo.id), photo.id))
            });
            for (name, photo) in
                on_buoys.chain(trip_photos.into_iter().map(|it| (it.to_string(), it)))
            {
                let jpeg = runtime.block_on(Size::Full.fetch(&self.store, name));
                zip.start_file(
                    format!("photos/{photo}.jpg"),
                    deflated.compression_method(CompressionMethod::Stored),
                )?;
                zip.write_all(&jpeg.map_err(io::Error::other)?)?;
            }
            zip.finish()?;
            Ok(())
        })
    }

    /// Everything in the form that the API gives it.
    async fn account(&self, session: &Session, buoys: &[Buoy]) -> Result<Value> {
        let user = self.users.get(session.user)?;
        let boats =
            self.fleet.owned_by(user.id).into_iter().map(|id| self.boat(session.onlooker(), id));
        Ok(json!({
            "user": user.member(),
            "sessions": self.sessions_of(user.id).await?.iter().map(|it| it.body(session)).collect::<Vec<_>>(),
            "friends": self.friends_of(user.id),
            "blocked": self.blocked_by(user.id),
            "zones": user.zones,
            "boats": boats.collect::<Result<Vec<_>>>()?,
            "links": self.links_of(user.id).await?,
            "routes": self.routes_of(user.id).await?,
            "regattas": self.regattas_of(user.id),
            "trips": self.trips_to_export(user.id).await?,
            "buoys": buoys,
            "confirmations": self.confirmations_by(user.id).await?,
            "reports": self.reports_by(user.id).await?,
            "alerts": self.alerts.of(user.id),
            "notices": self.whole_inbox(user.id).await?,
        }))
    }
}
