use abeam_protocol::SessionId;
use abeam_protocol::api::{
    Credentials, Friend, Friends, Login, PasswordChange, PasswordConfirmation, Sessions, Settings,
    User,
};
use reqwest::Method;

use super::{Api, Result, create, done, escaped, json};

impl Api {
    pub async fn register(&self, credentials: &Credentials) -> Result<User> {
        create(self.request(Method::POST, "/api/v1/users").json(credentials)).await
    }

    /// Pass the token to [`Api::with_token`] to act as that user.
    pub async fn log_in(&self, credentials: &Credentials) -> Result<Login> {
        json(self.request(Method::POST, "/api/v1/sessions").json(credentials)).await
    }

    pub async fn log_out(&self) -> Result<()> {
        self.delete("/api/v1/sessions/current").await
    }

    pub async fn log_out_everywhere(&self) -> Result<()> {
        self.delete("/api/v1/sessions").await
    }

    pub async fn sessions(&self) -> Result<Sessions> {
        self.get("/api/v1/sessions").await
    }

    pub async fn revoke_session(&self, id: SessionId) -> Result<()> {
        self.delete(&format!("/api/v1/sessions/{id}")).await
    }

    pub async fn me(&self) -> Result<User> {
        self.get("/api/v1/me").await
    }

    /// Who may register.
    pub async fn settings(&self) -> Result<Settings> {
        self.get("/api/v1/settings").await
    }

    pub async fn change_password(&self, change: &PasswordChange) -> Result<()> {
        done(self.request(Method::PUT, "/api/v1/me/password").json(change)).await
    }

    /// All of the user's data, as a ZIP archive.
    pub async fn export(&self) -> Result<Vec<u8>> {
        self.download("/api/v1/me/export").await
    }

    pub async fn delete_account(&self, proof: &PasswordConfirmation) -> Result<()> {
        done(self.request(Method::DELETE, "/api/v1/me").json(proof)).await
    }

    pub async fn friends(&self) -> Result<Friends> {
        self.get("/api/v1/friends").await
    }

    /// Asks to be friends, or accepts.
    pub async fn befriend(&self, username: &str) -> Result<Friend> {
        json(self.request(Method::PUT, &format!("/api/v1/friends/{}", escaped(username)))).await
    }

    pub async fn unfriend(&self, username: &str) -> Result<()> {
        self.delete(&format!("/api/v1/friends/{}", escaped(username))).await
    }
}
