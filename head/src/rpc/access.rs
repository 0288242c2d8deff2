//! Who may call what on a head with tokens. A request is judged by its headers, before its body is read.

use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::StatusCode;
use axum::http::header::{AUTHORIZATION, WWW_AUTHENTICATE};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use base64::prelude::{BASE64_STANDARD, Engine};
use tonic::Status;
use wildsets_proto::token::{Role, Token};

use super::{status, web};

/// The two secrets of a head.
#[derive(Debug, Clone)]
pub struct Tokens {
    /// The clients'.
    pub client: Token,
    /// The satellites'.
    pub satellite: Token,
}

/// Whose token a path needs. Health and reflection are open: probes cannot send one, and the API is public.
fn role(path: &str) -> Option<Role> {
    match path.split('/').nth(1).unwrap_or_default() {
        "grpc.health.v1.Health"
        | "grpc.reflection.v1.ServerReflection"
        | "grpc.reflection.v1alpha.ServerReflection" => None,
        "wildsets.satellite.v1.Satellites" => Some(Role::Satellite),
        _ => Some(Role::Client),
    }
}

pub(super) async fn guard(State(tokens): State<Arc<Tokens>>, request: Request, next: Next) -> Response {
    let path = request.uri().path();
    if let Some(role) = role(path) {
        let (token, whose) = match role {
            Role::Client => (&tokens.client, "clients'"),
            Role::Satellite => (&tokens.satellite, "satellites'"),
        };
        // A browser repeats a password unasked, even for another site's request. So it opens the page alone.
        let is_page = path == status::PATH;
        let complaint = match request.headers().get(AUTHORIZATION) {
            Some(header) if token.admits(header.as_bytes()) => None,
            Some(header) if is_page && is_password(token, header.as_bytes()) => None,
            _ if is_page => Some(format!("give the {whose} token as the password, with any user name")),
            Some(_) => Some(format!("this is not the {whose} token")),
            None => Some(format!("the {whose} token is needed: use --token-file or {}", role.variable())),
        };
        if let Some(complaint) = complaint {
            tracing::debug!(path, complaint, "a call is refused");
            return refusal(&request, complaint);
        }
    }
    next.run(request).await
}

/// Whether `header` holds a user name and `token` as its password, which is how a browser presents one.
fn is_password(token: &Token, header: &[u8]) -> bool {
    let basic =
        header.split_at_checked("Basic ".len()).filter(|(scheme, _)| scheme.eq_ignore_ascii_case(b"Basic "));
    let pair = basic.and_then(|(_, encoded)| BASE64_STANDARD.decode(encoded).ok()).unwrap_or_default();
    let password = pair.splitn(2, |&byte| byte == b':').nth(1);
    password.is_some_and(|password| token.admits(&[b"Bearer ", password].concat()))
}

fn refusal(request: &Request, complaint: String) -> Response {
    if web::is_grpc(request) {
        Status::unauthenticated(complaint).into_http()
    } else {
        let scheme =
            if request.uri().path() == status::PATH { r#"Basic realm="wildsets""# } else { "Bearer" };
        (StatusCode::UNAUTHORIZED, [(WWW_AUTHENTICATE, scheme)], complaint + "\n").into_response()
    }
}
