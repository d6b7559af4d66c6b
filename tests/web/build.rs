//! Generates the gRPC client and server of the tests.

use tonic_build::manual::{Builder, Method, MethodBuilder, Service};

fn method(name: &str, route: &str) -> MethodBuilder {
    let method = Method::builder().name(name).route_name(route).codec_path("tonic_prost::ProstCodec");
    method.input_type("super::Text").output_type("super::Text")
}

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let service = Service::builder()
        .package("tests")
        .name("Rows")
        .method(method("write", "Write").build())
        .method(method("read", "Read").server_streaming().build());
    Builder::new().compile(&[service.build()]);
}
