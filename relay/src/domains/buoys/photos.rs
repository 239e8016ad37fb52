//! The photos on a buoy. Their blobs are under `buoy/photo`.

use abeam_protocol::{BuoyId, PhotoId, UserId, api, limits};

use super::Buoys;
use super::record::BuoyPhotoRecord;
use crate::foundations::access::Requester;
use crate::foundations::error::{Error, Result};
use crate::foundations::images::{EncodedPhoto, PhotoSize};
use crate::foundations::records::Batch;
use crate::foundations::{checks, clock};

impl Buoys {
    pub(crate) async fn add_photo(
        &self,
        author: UserId,
        id: BuoyId,
        photo: PhotoId,
        encoded: EncodedPhoto,
    ) -> Result<api::Photo> {
        let photo = BuoyPhotoRecord { id: photo, width: encoded.width, height: encoded.height };
        let mut locked = self.lock_own(author, id).await?;
        if locked.buoy.photos.iter().any(|made_before| made_before.id == photo.id) {
            return Ok(photo.body(id));
        }
        checks::room(locked.buoy.photos.len(), limits::PHOTOS_PER_BUOY, "photos on a buoy")?;
        locked.buoy.photos.push(photo);
        locked.buoy.edited = clock::now();
        let mut batch = Batch::new();
        encoded.add_to(&mut batch, &format!("{id}/{}", photo.id));
        locked.save(&mut batch);
        self.records.commit(batch).await?;
        Ok(photo.body(id))
    }

    /// A hidden buoy's photo is served only to moderators, who have to judge it.
    pub(crate) async fn photo(
        &self,
        requester: Requester,
        id: BuoyId,
        photo: PhotoId,
        size: PhotoSize,
    ) -> Result<Vec<u8>> {
        let buoy = self.get(id).await?;
        let is_withheld = buoy.hidden && !self.is_staff(requester);
        if is_withheld || buoy.photos.iter().all(|other| other.id != photo) {
            return Err(Error::no_such("photo"));
        }
        size.fetch(&self.records, format!("{id}/{photo}")).await
    }

    pub(crate) async fn delete_photo(
        &self,
        author: UserId,
        id: BuoyId,
        photo: PhotoId,
    ) -> Result<()> {
        let mut locked = self.lock_own(author, id).await?;
        let index = locked.buoy.photos.iter().position(|other| other.id == photo);
        locked.buoy.photos.remove(index.ok_or_else(|| Error::no_such("photo"))?);
        let mut batch = Batch::new();
        locked.save(&mut batch);
        batch.delete_blobs(format!("{id}/{photo}"));
        self.records.commit(batch).await
    }
}
