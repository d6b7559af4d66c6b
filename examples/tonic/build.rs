//! Generates the client and the server from a description in Rust, so `protoc` is not needed.

use tonic_build::manual::{Builder, Method, Service};

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let order = Method::builder()
        .name("order")
        .route_name("Order")
        .input_type("super::Order")
        .output_type("super::Receipt")
        .codec_path("tonic_prost::ProstCodec");
    Builder::new().compile(&[Service::builder().package("shop").name("Shop").method(order.build()).build()]);
}
