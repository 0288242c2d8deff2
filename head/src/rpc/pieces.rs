//! Cuts long messages into pieces that any gRPC library takes.

use bytes::Bytes;
use wildsets_proto::v1;

/// A quarter of the most that gRPC's libraries receive by default.
pub(super) const PIECE_BYTES: usize = 1 << 20;

/// The pieces of an encoded message, of which there is at least one.
pub(super) fn cut(message: Bytes) -> impl Iterator<Item = v1::Piece> {
    let count = message.len().div_ceil(PIECE_BYTES).max(1);
    (1..=count).map(move |number| v1::Piece {
        data: message.slice((number - 1) * PIECE_BYTES..message.len().min(number * PIECE_BYTES)),
        last: number == count,
    })
}
