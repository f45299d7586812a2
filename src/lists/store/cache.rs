//! Titles and covers that were looked up, kept so that each is asked for once.

use rusqlite::{OptionalExtension, params};

use super::{Result, Store};
use crate::lists::lookup::{Title, Titles};

impl Store {
    /// Every title that was ever found. A record that no longer parses is left to be fetched again.
    pub fn titles(&self) -> Result<Titles> {
        let rows: Vec<(String, String)> = self.read(|db| {
            let mut query = db.prepare("SELECT isbn, record FROM titles")?;
            query.query_map([], |row| Ok((row.get(0)?, row.get(1)?)))?.collect()
        })?;
        Ok(rows
            .into_iter()
            .filter_map(|(isbn, json)| Some((isbn, serde_json::from_str::<Title>(&json).ok()?)))
            .collect())
    }

    pub fn keep_titles(&self, titles: &Titles) -> Result<()> {
        self.write(|db| {
            let mut insert =
                db.prepare_cached("INSERT OR REPLACE INTO titles (isbn, record) VALUES (?, ?)")?;
            titles.iter().try_for_each(|(isbn, title)| {
                insert.execute([isbn, &serde_json::json!(title).to_string()]).map(drop)
            })
        })
    }

    /// A cover's picture file.
    pub fn cover(&self, isbn: &str) -> Result<Option<Vec<u8>>> {
        let sql = "SELECT picture FROM covers WHERE isbn = ?";
        self.read(|db| db.query_row(sql, [isbn], |row| row.get(0)).optional())
    }

    pub fn keep_cover(&self, isbn: &str, picture: &[u8]) -> Result<()> {
        let sql = "INSERT OR REPLACE INTO covers (isbn, picture) VALUES (?, ?)";
        self.write(|db| db.execute(sql, params![isbn, picture]).map(drop))
    }
}
