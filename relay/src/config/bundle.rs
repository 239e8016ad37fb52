//! The viewer for browsers, as `deploy/bundle` builds it.

use std::collections::HashMap;
use std::path::Path;
use std::{fmt, fs, io};

use bytes::Bytes;

const PAGE: &str = "index.html";
const PROGRAM: &str = "viewer_bg.wasm";

/// The viewer's files. They are held in memory, so that their folder can be replaced while the relay runs.
#[derive(Clone)]
pub struct Bundle {
    /// A hash of all the files. It is in their URLs, so browsers can keep them for good.
    pub(crate) build: String,
    files: HashMap<String, Bytes>,
}

impl fmt::Debug for Bundle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Bundle({})", self.build)
    }
}

impl Bundle {
    pub fn open(folder: &Path) -> io::Result<Self> {
        let mut files = HashMap::new();
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            if entry.file_type()?.is_file() {
                let name = entry.file_name().to_string_lossy().into_owned();
                files.insert(name, Bytes::from(fs::read(entry.path())?));
            }
        }
        if let Some(name) = ["build", PAGE, PROGRAM].iter().find(|&&name| !files.contains_key(name))
        {
            return Err(io::Error::other(format!("it has no file named {name}")));
        }
        Ok(Self { build: String::from_utf8_lossy(&files["build"]).trim().into(), files })
    }

    pub(crate) fn file(&self, name: &str) -> Option<Bytes> {
        self.files.get(name).cloned()
    }

    /// `root` is the way from the page's URL to the relay's, which a proxy may have moved.
    pub(crate) fn page(&self, root: &str, kind: &str) -> String {
        String::from_utf8_lossy(&self.files[PAGE])
            .replace("{app}", &format!("{root}app/{}", self.build))
            .replace("{kind}", kind)
            .replace("{bytes}", &self.files[PROGRAM].len().to_string())
    }
}
