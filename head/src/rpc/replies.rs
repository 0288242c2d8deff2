//! Accounts for replies that their clients have yet to read.
//!
//! A connection carries only so many calls at once, and a client queues the rest. Streams may last for
//! days, so they get only half of that limit, and a further one is refused. Bytes that wait to be sent
//! count against the head's memory.

use std::collections::HashMap;
use std::net::SocketAddr;
use std::sync::{Arc, Mutex, PoisonError};

use axum::body::Body;
use axum::extract::{Request, State};
use axum::middleware::Next;
use axum::response::Response;
use http_body_util::BodyExt;
use tonic::Status;
use tonic::transport::server::{TcpConnectInfo, TlsConnectInfo};
use wildsets_proto::limits;

use crate::memory::Memory;

pub(super) struct Replies {
    memory: Memory,
    /// How many streams are open, by their connection's peer.
    streams: Mutex<HashMap<Option<SocketAddr>, usize>>,
}

/// Permission to keep one stream open on a connection.
struct Permit {
    replies: Arc<Replies>,
    peer: Option<SocketAddr>,
}

pub(super) async fn send(State(replies): State<Arc<Replies>>, request: Request, next: Next) -> Response {
    let permit = match is_stream(request.uri().path()).then(|| replies.admit(peer(&request))).transpose() {
        Ok(permit) => permit,
        Err(refusal) => return refusal.into_http(),
    };
    let response = next.run(request).await;
    // A reply that is only a status must end with its headers, which a mapped body would hide.
    if response.headers().contains_key(Status::GRPC_STATUS) {
        return response;
    }
    response.map(|body| {
        Body::new(body.map_frame(move |frame| {
            let _held = &permit;
            frame.map_data(|data| replies.memory.note(data.len() as u64).attach(data))
        }))
    })
}

fn is_stream(path: &str) -> bool {
    let method = path.rsplit('/').next().unwrap_or_default();
    ["Watch", "Attach", "ServerReflectionInfo"].contains(&method) || method.starts_with("Stream")
}

fn peer(request: &Request) -> Option<SocketAddr> {
    let secure = request.extensions().get::<TlsConnectInfo<TcpConnectInfo>>().map(TlsConnectInfo::get_ref);
    secure.or(request.extensions().get())?.remote_addr()
}

impl Replies {
    pub fn new(memory: Memory) -> Self {
        Self { memory, streams: Mutex::default() }
    }

    fn admit(self: &Arc<Self>, peer: Option<SocketAddr>) -> Result<Permit, Status> {
        let mut streams = self.streams.lock().unwrap_or_else(PoisonError::into_inner);
        let open = streams.entry(peer).or_default();
        if *open >= limits::STREAMS {
            let rule = format!("a connection carries at most {} streams: open another", limits::STREAMS);
            return Err(Status::resource_exhausted(rule));
        }
        *open += 1;
        Ok(Permit { replies: self.clone(), peer })
    }
}

impl Drop for Permit {
    fn drop(&mut self) {
        let mut streams = self.replies.streams.lock().unwrap_or_else(PoisonError::into_inner);
        match streams.get_mut(&self.peer) {
            Some(open @ 2..) => *open -= 1,
            _ => drop(streams.remove(&self.peer)),
        }
    }
}
