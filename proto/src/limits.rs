//! The fixed limits of the service. `docs/service.md` and the `.proto` files state them.

/// The bytes of one message.
pub const MESSAGE_BYTES: usize = 256 << 20;
/// The bytes of a request that holds no graph and no rows.
pub const SMALL_MESSAGE_BYTES: usize = 16 << 10;
/// The streams that one client's connection has open.
pub const STREAMS: usize = 512;
/// The vertices of a graph.
pub const VERTICES: usize = 10_000_000;
/// The edges of a graph.
pub const EDGES: usize = 30_000_000;
/// The counts by orbit of one job: its vertices times its orbits.
pub const ORBITS: usize = 5_000_000;
/// The most vertices that the best sets of one job may have in all.
pub const BEST_VERTICES: usize = 1 << 24;
/// The threads of one satellite.
pub const THREADS: usize = 4096;
/// The bytes of a job's id.
pub const ID_BYTES: usize = 64;
/// The bytes of a job's or a satellite's name.
pub const NAME_BYTES: usize = 256;

/// Whether a job may have this id. An empty one asks the head to make one up.
pub fn is_id(id: &str) -> bool {
    id.len() <= ID_BYTES && id.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(&byte))
}

/// `text` cut to `bytes`, without the control characters that could forge a log line or drive a terminal.
pub fn label(text: &str, bytes: usize) -> String {
    text[..text.floor_char_boundary(bytes)].replace(char::is_control, " ")
}
