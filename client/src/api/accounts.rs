use abeam_protocol::SessionId;
use abeam_protocol::api::{Credentials, Friend, Friends, Login, Sessions, User};
use reqwest::Method;

use super::{Api, Result, done, escaped, json};

impl Api {
    pub async fn register(&self, credentials: &Credentials) -> Result<User> {
        json(self.request(Method::POST, "/api/v1/users").json(credentials)).await
    }

    /// Pass the token to [`Api::with_token`] to act as that user.
    pub async fn log_in(&self, credentials: &Credentials) -> Result<Login> {
        json(self.request(Method::POST, "/api/v1/sessions").json(credentials)).await
    }

    pub async fn log_out(&self) -> Result<()> {
        done(self.request(Method::DELETE, "/api/v1/sessions/current")).await
    }

    pub async fn log_out_everywhere(&self) -> Result<()> {
        done(self.request(Method::DELETE, "/api/v1/sessions")).await
    }

    pub async fn sessions(&self) -> Result<Sessions> {
        json(self.request(Method::GET, "/api/v1/sessions")).await
    }

    pub async fn revoke_session(&self, id: SessionId) -> Result<()> {
        done(self.request(Method::DELETE, &format!("/api/v1/sessions/{id}"))).await
    }

    pub async fn me(&self) -> Result<User> {
        json(self.request(Method::GET, "/api/v1/me")).await
    }

    pub async fn friends(&self) -> Result<Friends> {
        json(self.request(Method::GET, "/api/v1/friends")).await
    }

    /// Asks to be friends, or accepts.
    pub async fn befriend(&self, username: &str) -> Result<Friend> {
        json(self.request(Method::PUT, &format!("/api/v1/friends/{}", escaped(username)))).await
    }

    pub async fn unfriend(&self, username: &str) -> Result<()> {
        done(self.request(Method::DELETE, &format!("/api/v1/friends/{}", escaped(username)))).await
    }
}
