//! Lists that come a page at a time.

use crate::foundations::error::Result;
use crate::foundations::store::{Record, Scan, Store};

#[derive(Debug)]
pub(crate) struct Paging {
    pub limit: usize,
    /// The key at which the previous page ended.
    pub after: Option<String>,
    /// The request's path and query, ready for `after=`.
    pub base: String,
}

impl Paging {
    /// A page of records, and the path of the next.
    pub(crate) async fn read<R: Record>(
        &self,
        store: &Store,
        mut scan: Scan,
    ) -> Result<(Vec<R>, Option<String>)> {
        scan.after.clone_from(&self.after);
        let mut records: Vec<R> = store.page(scan, self.limit + 1).await?;
        let has_more = records.len() > self.limit;
        records.truncate(self.limit);
        let next = records.last().filter(|_| has_more).map(|last| self.path_after(&last.key()));
        Ok((records, next))
    }

    pub(crate) fn path_after(&self, key: &str) -> String {
        format!("{}after={key}", self.base)
    }
}
