//! Keeps other sites and other users of the machine away from the run.

use std::io;

use axum::extract::{Request, State};
use axum::http::{HeaderName, HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use subtle::ConstantTimeEq;

const LOOPBACK_NAMES: [&str; 3] = ["127.0.0.1", "localhost", "[::1]"];

const ON_EVERY_RESPONSE: [(HeaderName, &str); 4] = [
    (header::CACHE_CONTROL, "no-store"),
    (header::REFERRER_POLICY, "same-origin"),
    (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    (header::CONTENT_SECURITY_POLICY, "frame-ancestors 'none'"),
];

#[derive(Clone)]
pub(super) struct Secret(String);

impl Secret {
    pub(super) fn draw() -> io::Result<Self> {
        let mut bytes = [0; 16];
        getrandom::fill(&mut bytes).map_err(io::Error::other)?;
        Ok(Self(hex::encode(bytes)))
    }

    pub(super) fn as_str(&self) -> &str {
        &self.0
    }
}

pub(super) async fn admit(State(secret): State<Secret>, request: Request, next: Next) -> Response {
    let mut response = match objection(&secret, &request) {
        Some(objection) => (StatusCode::FORBIDDEN, objection).into_response(),
        None => next.run(request).await,
    };
    for (name, value) in ON_EVERY_RESPONSE {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}

fn objection(secret: &Secret, request: &Request) -> Option<&'static str> {
    let headers = request.headers();
    let host = headers.get(header::HOST).and_then(|host| host.to_str().ok()).unwrap_or_default();
    // The name is what defeats DNS rebinding. The port may be that of an SSH tunnel.
    let port = host.rsplit_once(':').filter(|(_, port)| port.parse::<u16>().is_ok());
    if !LOOPBACK_NAMES.contains(&port.map_or(host, |(name, _)| name)) {
        return Some("this server answers only to the hosts 127.0.0.1 and localhost");
    }
    if headers.get(header::ORIGIN).is_some_and(|origin| *origin != format!("http://{host}")) {
        return Some("this server takes no requests from other origins");
    }
    let mut pairs = request.uri().query().unwrap_or_default().split('&');
    let token = pairs.find_map(|pair| pair.strip_prefix("token=")).unwrap_or_default();
    let is_known = bool::from(token.as_bytes().ct_eq(secret.0.as_bytes()));
    (!is_known).then_some("the token is missing or wrong; open the whole URL that `serve` printed")
}
