//! Who may ask. Any site in the user's browser, and any other account on the computer, can reach a
//! loopback port. The token keeps out whoever has not seen the address. The check of `Host` stops a
//! site whose name was pointed at the loopback address (DNS rebinding), and that of `Origin` any
//! other site.

use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::header::{self, HeaderName, HeaderValue};
use axum::http::{HeaderMap, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use subtle::ConstantTimeEq;

use super::fault::Fault;
use super::shared::random_name;
use crate::Result;

/// The page may use its own files and routes, and nothing else. Text becomes HTML only through the
/// one policy that `dom.js` makes.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
    connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
    require-trusted-types-for 'script'; trusted-types papu";

const HEADERS: [(&str, &str); 6] = [
    ("content-security-policy", POLICY),
    ("cache-control", "no-store"),
    ("cross-origin-opener-policy", "same-origin"),
    ("cross-origin-resource-policy", "same-origin"),
    ("referrer-policy", "same-origin"),
    ("x-content-type-options", "nosniff"),
];

/// A browser leaves this port out of `Host`.
const HTTP_PORT: u16 = 80;

pub struct Guard {
    port: u16,
    token: String,
}

impl Guard {
    pub fn new(port: u16) -> Result<Self> {
        Ok(Self { port, token: random_name()? })
    }

    pub fn address(&self) -> String {
        format!("http://127.0.0.1:{}/?token={}", self.port, self.token)
    }

    fn is_own_host(&self, host: &str) -> bool {
        let bare = Some(host).filter(|_| self.port == HTTP_PORT);
        let name = host.strip_suffix(&format!(":{}", self.port)).or(bare);
        name.is_some_and(|name| name == "127.0.0.1" || name.eq_ignore_ascii_case("localhost"))
    }

    /// Whether the request is for this server, and from its own page or from no page.
    fn is_local(&self, request: &Request) -> bool {
        let Some(host) = only(request.headers(), header::HOST) else { return false };
        let origins = request.headers().get_all(header::ORIGIN);
        self.is_own_host(host)
            && request.uri().authority().is_none_or(|named| named.as_str() == host)
            && origins.iter().all(|origin| *origin == format!("http://{host}"))
    }

    fn has_token(&self, headers: &HeaderMap) -> bool {
        let given = only(headers, header::AUTHORIZATION).and_then(|v| v.strip_prefix("Bearer "));
        given.is_some_and(|token| token.as_bytes().ct_eq(self.token.as_bytes()).into())
    }
}

/// A header's value, unless it is absent or comes twice.
fn only(headers: &HeaderMap, name: HeaderName) -> Option<&str> {
    let mut values = headers.get_all(name).iter();
    values.next().filter(|_| values.next().is_none())?.to_str().ok()
}

/// Goes before every route.
pub async fn locals_only(
    State(guard): State<Arc<Guard>>,
    request: Request,
    next: Next,
) -> Response {
    let mut response = match guard.is_local(&request) {
        true => next.run(request).await,
        false => {
            let cause = format!(
                "papu answers only its own page, at the address that it printed. To reach it from \
                 another computer, forward the same port: ssh -L {0}:127.0.0.1:{0}",
                guard.port
            );
            // A browser shows the reply to an address that was typed as it is.
            match request.uri().path().starts_with("/api/") {
                true => Fault::refusal(StatusCode::FORBIDDEN, &cause).into_response(),
                false => (StatusCode::FORBIDDEN, cause + "\n").into_response(),
            }
        }
    };
    for (name, value) in HEADERS {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}

/// Goes before every route but those of the page's own files, and before any body is read.
pub async fn token_only(State(guard): State<Arc<Guard>>, request: Request, next: Next) -> Response {
    if guard.has_token(request.headers()) {
        return next.run(request).await;
    }
    let cause =
        "the token is missing or out of date; open the whole address that `papu ui` printed";
    Fault::refusal(StatusCode::FORBIDDEN, cause).into_response()
}
