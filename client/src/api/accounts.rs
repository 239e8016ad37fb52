use abeam_protocol::SessionId;
use abeam_protocol::api::{
    Credentials, Friend, Friends, Login, PasswordChange, PasswordConfirmation, Sessions, Settings,
    User,
};
use reqwest::Method;

use super::{Api, Result, create, done, escaped, json};

impl Api {
    /// Makes an account. It does not log in.
    pub async fn register(&self, credentials: &Credentials) -> Result<User> {
        create(self.request(Method::POST, "/api/v1/users").json(credentials)).await
    }

    /// Starts a session. Pass its token to [`Api::with_token`] to act as that user.
    pub async fn log_in(&self, credentials: &Credentials) -> Result<Login> {
        json(self.request(Method::POST, "/api/v1/sessions").json(credentials)).await
    }

    /// Ends the session whose token this is.
    pub async fn log_out(&self) -> Result<()> {
        self.delete("/api/v1/sessions/current").await
    }

    /// Ends all of the user's sessions, this one included.
    pub async fn log_out_everywhere(&self) -> Result<()> {
        self.delete("/api/v1/sessions").await
    }

    /// Lists the user's sessions.
    pub async fn sessions(&self) -> Result<Sessions> {
        self.get("/api/v1/sessions").await
    }

    /// Ends one of the user's sessions.
    pub async fn revoke_session(&self, id: SessionId) -> Result<()> {
        self.delete(&format!("/api/v1/sessions/{id}")).await
    }

    /// Fetches the name and the role of the user whose token this is.
    pub async fn me(&self) -> Result<User> {
        self.get("/api/v1/me").await
    }

    /// Fetches the relay's settings, which say who may register.
    pub async fn settings(&self) -> Result<Settings> {
        self.get("/api/v1/settings").await
    }

    /// Changes the user's password.
    pub async fn change_password(&self, change: &PasswordChange) -> Result<()> {
        done(self.request(Method::PUT, "/api/v1/me/password").json(change)).await
    }

    /// Downloads all of the user's data, as a ZIP archive.
    pub async fn export(&self) -> Result<Vec<u8>> {
        self.download("/api/v1/me/export").await
    }

    /// Deletes the user and all that they own, for good.
    pub async fn delete_account(&self, proof: &PasswordConfirmation) -> Result<()> {
        done(self.request(Method::DELETE, "/api/v1/me").json(proof)).await
    }

    /// Lists the user's friends, and the open requests in both directions.
    pub async fn friends(&self) -> Result<Friends> {
        self.get("/api/v1/friends").await
    }

    /// Asks another user to be friends, or accepts their request.
    pub async fn befriend(&self, username: &str) -> Result<Friend> {
        json(self.request(Method::PUT, &format!("/api/v1/friends/{}", escaped(username)))).await
    }

    /// Ends a friendship, or withdraws or declines a request.
    pub async fn unfriend(&self, username: &str) -> Result<()> {
        self.delete(&format!("/api/v1/friends/{}", escaped(username))).await
    }
}
