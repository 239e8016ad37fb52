use std::fmt;
use std::str::FromStr;

use abeam_protocol::api::LINK_PATH;
use abeam_protocol::{Secret, stream};
use url::Url;

/// Where a relay is. It can be written with `http`, `https`, `ws` or `wss`, or as `host:port`, and
/// can have a path if the relay is behind a proxy.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct RelayUrl {
    /// The URL with `http` or `https`, and no slash at the end.
    base: String,
}

/// Text that is not a relay's URL.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("expected a relay's URL, such as http://127.0.0.1:8470")]
pub struct RelayUrlError;

impl RelayUrl {
    /// The URL of a route. `path` starts with a slash.
    pub fn join(&self, path: &str) -> String {
        format!("{}{path}", self.base)
    }

    /// The `ws` or `wss` URL of the relay's stream.
    pub fn stream(&self) -> String {
        self.join(stream::PATH).replacen("http", "ws", 1)
    }
}

impl FromStr for RelayUrl {
    type Err = RelayUrlError;

    fn from_str(text: &str) -> Result<Self, RelayUrlError> {
        let (scheme, rest) = match text.trim().split_once("://") {
            Some(("https" | "wss", rest)) => ("https", rest),
            Some(("http" | "ws", rest)) => ("http", rest),
            Some(_) => return Err(RelayUrlError),
            None => ("http", text.trim()),
        };
        let url = Url::parse(&format!("{scheme}://{rest}")).map_err(|_| RelayUrlError)?;
        let path = url.path().trim_end_matches('/').trim_end_matches(stream::PATH);
        Ok(Self { base: format!("{}{path}", url.origin().ascii_serialization()) })
    }
}

impl fmt::Display for RelayUrl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.base)
    }
}

/// A relay's URL, or a share link, which also holds a token.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct RelayOrLink {
    /// The relay's URL.
    pub relay: RelayUrl,
    /// The share link's token, if the text was a share link.
    pub token: Option<Secret>,
}

impl FromStr for RelayOrLink {
    type Err = RelayUrlError;

    fn from_str(text: &str) -> Result<Self, RelayUrlError> {
        let whole: RelayUrl = text.parse()?;
        let link = whole
            .base
            .rsplit_once(LINK_PATH)
            .filter(|(base, token)| base.contains("//") && !token.contains('/'));
        Ok(match link {
            Some((base, token)) => Self { relay: base.parse()?, token: Some(token.into()) },
            None => Self { relay: whole, token: None },
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_share_link_is_a_relay_and_a_token() {
        let link: RelayOrLink = "https://club.example/abeam/s/0a1b?from=chat".parse().unwrap();
        assert_eq!(
            (link.relay.to_string(), link.token),
            ("https://club.example/abeam".into(), Some("0a1b".into()))
        );
        assert_eq!("http://s/abeam".parse::<RelayOrLink>().unwrap().token, None);
    }

    #[test]
    fn every_way_of_writing_a_relay_finds_its_stream() {
        let stream = |text: &str| text.parse::<RelayUrl>().map(|url| url.stream());
        for text in
            ["localhost:8470", "http://localhost:8470/", "ws://localhost:8470/api/v1/stream"]
        {
            assert_eq!(stream(text).unwrap(), "ws://localhost:8470/api/v1/stream");
        }
        assert_eq!(
            stream("https://club.example/abeam/").unwrap(),
            "wss://club.example/abeam/api/v1/stream"
        );
        assert_eq!(stream("ftp://club.example"), Err(RelayUrlError));
        assert_eq!(stream(""), Err(RelayUrlError));
    }
}
