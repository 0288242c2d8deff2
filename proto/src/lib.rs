//! The gRPC interface of wildsets, and a blocking [`client`] for it.
//!
//! The `.proto` files are the API's reference. What is generated from them is plumbing for the head and
//! the satellite, and gains fields as the API grows.

pub mod client;

#[doc(hidden)]
pub mod batch;
#[doc(hidden)]
pub mod best;
#[doc(hidden)]
pub mod by_vertex;
#[doc(hidden)]
pub mod convert;
#[doc(hidden)]
pub mod limits;
mod shapes;
mod sweep;
#[doc(hidden)]
pub mod token;
#[doc(hidden)]
pub mod transport;
#[doc(hidden)]
pub mod version;

/// The messages and the service of the clients' API.
#[doc(hidden)]
#[allow(missing_docs, reason = "generated")]
pub mod v1 {
    tonic::include_proto!("wildsets.v1");
}

/// The messages and the service between head and satellites.
#[doc(hidden)]
pub mod satellite {
    #[allow(missing_docs, reason = "generated")]
    pub mod v1 {
        tonic::include_proto!("wildsets.satellite.v1");
    }
}

/// The encoded descriptors of both packages, for reflection.
#[doc(hidden)]
pub const DESCRIPTORS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/descriptors.bin"));
