//! Keeps web pages out. A browser runs the code of any site, and can reach the user's loopback for it.
//!
//! A page may post a form or plain text anywhere, so a call must have gRPC's content type. A page may also
//! point its own name at the head, and then do and read anything. Tokens stop that; without them, the head
//! answers a browser only under a name that no stranger controls.

use std::net::IpAddr;
use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::header::{CONTENT_TYPE, HOST, ORIGIN};
use axum::http::uri::Authority;
use axum::http::{Method, StatusCode, Version};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

pub(super) fn is_grpc(request: &Request) -> bool {
    let kind = request.headers().get(CONTENT_TYPE).map_or(&[][..], |kind| kind.as_bytes());
    let rest = kind.strip_prefix(b"application/grpc");
    request.method() == Method::POST && matches!(rest, Some([] | [b'+' | b';', ..]))
}

/// Lets only gRPC calls through to the services.
pub(super) async fn require_grpc(request: Request, next: Next) -> Response {
    if is_grpc(&request) {
        next.run(request).await
    } else if request.method() == Method::POST {
        (StatusCode::UNSUPPORTED_MEDIA_TYPE, "a call needs the content type application/grpc\n")
            .into_response()
    } else {
        StatusCode::NOT_FOUND.into_response()
    }
}

/// Guards a head without tokens, which goes by these names as well as by addresses and `localhost`.
pub(super) async fn guard(State(names): State<Arc<[String]>>, request: Request, next: Next) -> Response {
    let Some(complaint) = complaint(&names, &request) else { return next.run(request).await };
    tracing::debug!(complaint, "a request is refused");
    (StatusCode::FORBIDDEN, format!("{complaint}\n")).into_response()
}

fn complaint(names: &[String], request: &Request) -> Option<&'static str> {
    let origin = request.headers().get(ORIGIN);
    // A browser gives the origin of every POST. Other clients may know the head by any name.
    if origin.is_none() && request.version() == Version::HTTP_2 && is_grpc(request) {
        return None;
    }
    let header = || request.headers().get(HOST).map(|host| Authority::try_from(host.as_bytes()));
    let host = request.uri().authority().cloned().map(Ok).or_else(header).transpose();
    let Some(host) = host.ok().filter(|host| host.iter().all(|host| is_own(names, host.host()))) else {
        return Some(
            "the head does not go by this name: use its address, or start it with --allow-host NAME",
        );
    };
    let site = origin?.to_str().ok().and_then(|origin| origin.split_once("://"));
    let is_same = site.zip(host).is_some_and(|((_, site), host)| host == site);
    (!is_same).then_some("the head takes no request from another site's page")
}

fn is_own(names: &[String], host: &str) -> bool {
    host.trim_matches(['[', ']']).parse::<IpAddr>().is_ok()
        || names.iter().map(String::as_str).chain(["localhost"]).any(|name| name.eq_ignore_ascii_case(host))
}
