use container::{Injectable, injectable};

#[injectable]
async fn port() -> u16 {
    80
}

struct Client;

#[injectable]
impl Client {
    async fn new() -> Self {
        Self
    }
}

#[derive(Injectable)]
#[injectable(scoped, close_async = async |_, _| ())]
struct Session;

#[derive(Injectable)]
struct Database(#[inject(param = "db.url")] String);

#[injectable]
fn address(#[inject(expr = "${host}:80")] address: String) -> String {
    address
}

#[derive(Injectable)]
#[injectable(singleton, run = async |_, _| ())]
struct Worker;

#[injectable(remember)]
fn title() -> u32 {
    1
}

#[injectable(persist)]
fn page() -> u64 {
    2
}

/// Only `inject_async` needs a feature, and it is left out.
#[injectable(args = ExportArgs)]
struct Export(#[inject(prop)] u8);

/// The framework awaits a handler, so it needs no feature.
#[injectable(handler)]
async fn index() {}

fn main() {}
