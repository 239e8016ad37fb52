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
    pub async fn create_regatta(&self, rules: &RegattaRules) -> Result<Regatta> {
        create(self.request(Method::POST, "/api/v1/regattas").json(rules)).await
    }

    /// Those that are listed, and those that the user organises or has entered.
    pub async fn regattas(&self) -> Result<RegattaPage> {
        self.get("/api/v1/regattas").await
    }

    pub async fn regatta(&self, id: RegattaId) -> Result<Regatta> {
        self.get(&format!("/api/v1/regattas/{id}")).await
    }

    pub async fn change_regatta(&self, id: RegattaId, rules: &RegattaRules) -> Result<Regatta> {
        json(self.request(Method::PATCH, &format!("/api/v1/regattas/{id}")).json(rules)).await
    }

    pub async fn replace_join_code(&self, id: RegattaId) -> Result<Regatta> {
        json(self.request(Method::POST, &format!("/api/v1/regattas/{id}/code"))).await
    }

    pub async fn delete_regatta(&self, id: RegattaId) -> Result<()> {
        self.delete(&format!("/api/v1/regattas/{id}")).await
    }

    pub async fn enter(&self, entry: &NewEntry) -> Result<Regatta> {
        json(self.request(Method::POST, "/api/v1/entries").json(entry)).await
    }

    pub async fn change_entry(
        &self,
        id: RegattaId,
        entry: u32,
        changes: &EntryChanges,
    ) -> Result<Regatta> {
        let path = format!("/api/v1/regattas/{id}/entries/{entry}");
        json(self.request(Method::PATCH, &path).json(changes)).await
    }

    pub async fn withdraw(&self, id: RegattaId, entry: u32) -> Result<()> {
        self.delete(&format!("/api/v1/regattas/{id}/entries/{entry}")).await
    }

    pub async fn series(&self, id: RegattaId) -> Result<Series> {
        self.get(&format!("/api/v1/regattas/{id}/series")).await
    }

    /// The format is `csv` or `json`.
    pub async fn series_as(&self, id: RegattaId, format: &str) -> Result<Vec<u8>> {
        self.download(&format!("/api/v1/regattas/{id}/series/{format}")).await
    }

    pub async fn create_race(&self, regatta: RegattaId, race: &NewRace) -> Result<Race> {
        create(self.request(Method::POST, &format!("/api/v1/regattas/{regatta}/races")).json(race))
            .await
    }

    pub async fn race(&self, id: RaceId) -> Result<Race> {
        self.get(&format!("/api/v1/races/{id}")).await
    }

    pub async fn order(&self, id: RaceId, order: &RaceOrder) -> Result<Race> {
        json(self.request(Method::POST, &format!("/api/v1/races/{id}/orders")).json(order)).await
    }

    pub async fn delete_race(&self, id: RaceId) -> Result<()> {
        self.delete(&format!("/api/v1/races/{id}")).await
    }

    /// A time that is past what spectators may see gives the latest that they may.
    pub async fn standings(&self, id: RaceId, time: Time) -> Result<Standings> {
        self.get(&format!("/api/v1/races/{id}/standings?time={time}")).await
    }

    pub async fn legs(&self, id: RaceId, entry: u32, time: Time) -> Result<SailedLegs> {
        self.get(&format!("/api/v1/races/{id}/legs/{entry}?time={time}")).await
    }

    /// The stretch of the race that holds a time, with a moment every `step_s`.
    pub async fn window(&self, id: RaceId, time: Time, step_s: u32) -> Result<ReplayWindow> {
        let path = format!("/api/v1/races/{id}/replay?time={time}&step_s={step_s}");
        ReplayWindow::decode(&send(self.request(Method::GET, &path)).await?.bytes().await?)
            .map_err(|error| ApiError::Unexpected(error.to_string()))
    }

    pub async fn results(&self, id: RaceId) -> Result<Results> {
        self.get(&format!("/api/v1/races/{id}/results")).await
    }

    /// The format is `csv` or `json`.
    pub async fn results_as(&self, id: RaceId, format: &str) -> Result<Vec<u8>> {
        self.download(&format!("/api/v1/races/{id}/results/{format}")).await
    }
}
