use abeam_nav::Time;
use abeam_protocol::api::{
    EntryChanges, NewEntry, NewRace, Race, RaceOrder, Regatta, RegattaPage, RegattaRules, Results,
    SailedLegs, Series, Standings,
};
use abeam_protocol::stream::ReplayWindow;
use abeam_protocol::{RaceId, RegattaId};
use reqwest::Method;

use super::{Api, ApiError, Result, create, json, send};

impl Api {
    /// Makes a regatta, with the user as its organiser.
    pub async fn create_regatta(&self, rules: &RegattaRules) -> Result<Regatta> {
        create(self.request(Method::POST, "/api/v1/regattas").json(rules)).await
    }

    /// Fetches the first page of the regattas that are listed, or that the user organises or has
    /// entered.
    pub async fn regattas(&self) -> Result<RegattaPage> {
        self.get("/api/v1/regattas").await
    }

    /// Fetches a regatta, with its entries and its races.
    pub async fn regatta(&self, id: RegattaId) -> Result<Regatta> {
        self.get(&format!("/api/v1/regattas/{id}")).await
    }

    /// Changes a regatta's rules, as its organiser.
    pub async fn change_regatta(&self, id: RegattaId, rules: &RegattaRules) -> Result<Regatta> {
        json(self.request(Method::PATCH, &format!("/api/v1/regattas/{id}")).json(rules)).await
    }

    /// Gives a regatta a new join code. The old one stops working.
    pub async fn replace_join_code(&self, id: RegattaId) -> Result<Regatta> {
        json(self.request(Method::POST, &format!("/api/v1/regattas/{id}/code"))).await
    }

    /// Deletes a regatta and its races, as its organiser.
    pub async fn delete_regatta(&self, id: RegattaId) -> Result<()> {
        self.delete(&format!("/api/v1/regattas/{id}")).await
    }

    /// Enters one of the user's boats in the regatta that has this join code.
    pub async fn enter(&self, entry: &NewEntry) -> Result<Regatta> {
        json(self.request(Method::POST, "/api/v1/entries").json(entry)).await
    }

    /// Changes the entry that has this number.
    pub async fn change_entry(
        &self,
        id: RegattaId,
        entry: u32,
        changes: &EntryChanges,
    ) -> Result<Regatta> {
        let path = format!("/api/v1/regattas/{id}/entries/{entry}");
        json(self.request(Method::PATCH, &path).json(changes)).await
    }

    /// Takes the entry that has this number out of a regatta.
    pub async fn withdraw(&self, id: RegattaId, entry: u32) -> Result<()> {
        self.delete(&format!("/api/v1/regattas/{id}/entries/{entry}")).await
    }

    /// Fetches a regatta's overall results.
    pub async fn series(&self, id: RegattaId) -> Result<Series> {
        self.get(&format!("/api/v1/regattas/{id}/series")).await
    }

    /// Downloads a regatta's overall results as a file. The format is `csv` or `json`.
    pub async fn series_as(&self, id: RegattaId, format: &str) -> Result<Vec<u8>> {
        self.download(&format!("/api/v1/regattas/{id}/series/{format}")).await
    }

    /// Adds a race to a regatta, as its organiser.
    pub async fn create_race(&self, regatta: RegattaId, race: &NewRace) -> Result<Race> {
        create(self.request(Method::POST, &format!("/api/v1/regattas/{regatta}/races")).json(race))
            .await
    }

    /// Fetches a race, with its course, its entries and its events.
    pub async fn race(&self, id: RaceId) -> Result<Race> {
        self.get(&format!("/api/v1/races/{id}")).await
    }

    /// Gives an order in a race, as its organiser, and returns the race as it then is.
    pub async fn order(&self, id: RaceId, order: &RaceOrder) -> Result<Race> {
        json(self.request(Method::POST, &format!("/api/v1/races/{id}/orders")).json(order)).await
    }

    /// Deletes a race, as its organiser.
    pub async fn delete_race(&self, id: RaceId) -> Result<()> {
        self.delete(&format!("/api/v1/races/{id}")).await
    }

    /// Fetches how a race stood at a time. A time that is past what spectators may see gives the
    /// latest that they may.
    pub async fn standings(&self, id: RaceId, time: Time) -> Result<Standings> {
        self.get(&format!("/api/v1/races/{id}/standings?time={time}")).await
    }

    /// Fetches how one entry had sailed each leg of a race by a time.
    pub async fn legs(&self, id: RaceId, entry: u32, time: Time) -> Result<SailedLegs> {
        self.get(&format!("/api/v1/races/{id}/legs/{entry}?time={time}")).await
    }

    /// Fetches the replay window that holds a time, with a moment every `step_s` seconds.
    pub async fn window(&self, id: RaceId, time: Time, step_s: u32) -> Result<ReplayWindow> {
        let path = format!("/api/v1/races/{id}/replay?time={time}&step_s={step_s}");
        ReplayWindow::decode(&send(self.request(Method::GET, &path)).await?.bytes().await?)
            .map_err(|error| ApiError::Unexpected(error.to_string()))
    }

    /// Fetches a race's results.
    pub async fn results(&self, id: RaceId) -> Result<Results> {
        self.get(&format!("/api/v1/races/{id}/results")).await
    }

    /// Downloads a race's results as a file. The format is `csv` or `json`.
    pub async fn results_as(&self, id: RaceId, format: &str) -> Result<Vec<u8>> {
        self.download(&format!("/api/v1/races/{id}/results/{format}")).await
    }
}
