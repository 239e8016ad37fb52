//! A store of either engine, and its copy in a release's folder. No code of the relay's is used.

use abeam_testkit::Mongod;
use futures_util::TryStreamExt;
use mongodb::bson::{Bson, Document, doc};
use tempfile::TempDir;

use super::Release;

/// The write-ahead log is part of the store, as the relay leaves it.
const SQLITE_FILES: [&str; 2] = ["sqlite.db", "sqlite.db-wal"];

#[derive(Clone, Copy)]
pub(super) enum Engine {
    Sqlite,
    MongoDb,
}

impl Engine {
    /// The file of the replies that a release gave from its store on this engine.
    pub(super) fn replies_file(self) -> &'static str {
        match self {
            Self::Sqlite => "sqlite.json",
            Self::MongoDb => "mongodb.json",
        }
    }
}

pub(super) enum Store {
    Sqlite(TempDir),
    MongoDb(Mongod),
}

impl Store {
    pub(super) fn empty(engine: Engine) -> Self {
        match engine {
            Engine::Sqlite => Self::Sqlite(TempDir::new().unwrap()),
            // MongoDB would otherwise delete what has expired by the true clock.
            Engine::MongoDb => Self::MongoDb(Mongod::start_in(
                &std::env::temp_dir(),
                &["--setParameter", "ttlMonitorEnabled=false"],
            )),
        }
    }

    /// The store as `--store` takes it.
    pub(super) fn location(&self) -> String {
        match self {
            Self::Sqlite(folder) => folder.path().join(SQLITE_FILES[0]).display().to_string(),
            Self::MongoDb(mongod) => mongod.url(),
        }
    }

    pub(super) async fn load(release: &Release, engine: Engine) -> Self {
        let store = Self::empty(engine);
        match &store {
            Self::Sqlite(folder) => {
                for name in SQLITE_FILES {
                    std::fs::write(folder.path().join(name), release.read(name)).unwrap();
                }
            }
            Self::MongoDb(mongod) => {
                let dump = Document::from_reader(&release.read("mongodb.bson")[..]).unwrap();
                load_collections(&database(mongod).await, dump).await;
            }
        }
        store
    }

    pub(super) async fn save(&self, release: &Release) {
        match self {
            Self::Sqlite(folder) => {
                for name in SQLITE_FILES {
                    release
                        .write(name, &std::fs::read(folder.path().join(name)).unwrap_or_default());
                }
            }
            Self::MongoDb(mongod) => {
                let dump = dump_collections(&database(mongod).await).await;
                release.write("mongodb.bson", &dump.to_vec().unwrap());
            }
        }
    }
}

async fn database(mongod: &Mongod) -> mongodb::Database {
    mongodb::Client::with_uri_str(mongod.url()).await.unwrap().database("abeam")
}

/// Makes one document that maps each collection to its `indexes` and its `documents`.
async fn dump_collections(database: &mongodb::Database) -> Document {
    let mut dump = Document::new();
    for name in database.list_collection_names().await.unwrap() {
        let all = async |command: Document| -> Vec<Document> {
            database.run_cursor_command(command).await.unwrap().try_collect().await.unwrap()
        };
        let indexes = all(doc! {"listIndexes": &name}).await;
        let documents = all(doc! {"find": &name}).await;
        dump.insert(name, doc! {"indexes": indexes, "documents": documents});
    }
    dump
}

async fn load_collections(database: &mongodb::Database, dump: Document) {
    for (name, collection) in dump {
        let [indexes, documents] = ["indexes", "documents"]
            .map(|part| collection.as_document().unwrap().get_array(part).unwrap());
        database.create_collection(&name).await.unwrap();
        let is_made_by_relay =
            |index: &&Bson| index.as_document().unwrap().get_str("name").unwrap() != "_id_";
        let indexes: Vec<_> = indexes.iter().filter(is_made_by_relay).collect();
        if !indexes.is_empty() {
            database.run_command(doc! {"createIndexes": &name, "indexes": indexes}).await.unwrap();
        }
        if !documents.is_empty() {
            let documents = documents.iter().map(|document| document.as_document().unwrap());
            database.collection::<Document>(&name).insert_many(documents).await.unwrap();
        }
    }
}
