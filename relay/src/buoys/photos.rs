use abeam_protocol::{BuoyId, PhotoId, UserId, api, limits};
use bytes::Bytes;
use serde::{Deserialize, Serialize};

use crate::access::Onlooker;
use crate::app::App;
use crate::attempts::Attempt;
use crate::clock;
use crate::darkroom::{self, Size};
use crate::error::{Error, Result};
use crate::workers::Ticket;

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Photo {
    id: PhotoId,
    width: u32,
    height: u32,
}

impl Photo {
    pub fn body(self, buoy: BuoyId) -> api::Photo {
        let path = format!("/api/v1/buoys/{buoy}/photos/{}", self.id);
        api::Photo::new(self.id, self.width, self.height, path.clone(), path + "/thumbnail")
    }
}

impl App {
    /// Says no before an upload is read, if it is going to.
    pub async fn expect_photo(&self, author: UserId, id: BuoyId) -> Result<Ticket<'_>> {
        self.hold_own_buoy(author, id).await?;
        self.throttles.photo(author)?;
        self.uploads.ticket()
    }

    pub async fn add_photo(
        &self,
        author: UserId,
        id: BuoyId,
        attempt: Attempt,
        upload: (Ticket<'_>, Bytes),
    ) -> Result<api::Photo> {
        let (ticket, file) = upload;
        let prints = ticket.run(move || darkroom::develop(&file)).await??;
        let photo = Photo { id: PhotoId(attempt.id), width: prints.width, height: prints.height };
        let mut held = self.hold_own_buoy(author, id).await?;
        if held.buoy.photos.iter().any(|made_before| made_before.id == photo.id) {
            return Ok(photo.body(id));
        }
        crate::checks::room(held.buoy.photos.len(), limits::PHOTOS_PER_BUOY, "photos on a buoy")?;
        prints.keep(&self.store, format!("{id}/{}", photo.id)).await?;
        self.save_buoy(&mut held, |buoy| {
            buoy.photos.push(photo);
            buoy.edited = clock::now();
            Ok(())
        })
        .await?;
        Ok(photo.body(id))
    }

    /// A hidden buoy's photo is served only to moderators, who have to judge it.
    pub async fn photo(
        &self,
        onlooker: Onlooker,
        id: BuoyId,
        photo: PhotoId,
        size: Size,
    ) -> Result<Vec<u8>> {
        let buoy = self.any_buoy(id).await?;
        if (buoy.hidden && !self.is_staff(onlooker)) || buoy.photos.iter().all(|it| it.id != photo)
        {
            return Err(Error::no_such("photo"));
        }

        size.fetch(&self.store, format!("{id}/{photo}")).await
    }

    pub async fn delete_photo(&self, author: UserId, id: BuoyId, photo: PhotoId) -> Result<()> {
        let mut held = self.hold_own_buoy(author, id).await?;
        self.save_buoy(&mut held, |buoy| {
            let index = buoy.photos.iter().position(|it| it.id == photo);
            buoy.photos.remove(index.ok_or_else(|| Error::no_such("photo"))?);
            Ok(())
        })
        .await?;
        Ok(self.store.delete_blobs(format!("{id}/{photo}")).await?)
    }
}
