//! A server on one thread, and a bounded load from another.
//!
//! The client writes fixed bytes and parses nothing. A costlier one would set the pace, and hide
//! a difference between servers.

use std::sync::LazyLock;
use std::thread;
use std::time::{Duration, Instant};

use axum::serve::ListenerExt;
use harness::Operation;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::runtime::{Builder, Handle, Runtime};
use tokio::task::JoinSet;

use crate::routes::{App, Route};

/// Each has one request under way at a time.
pub const CONNECTIONS: u64 = 64;

/// One thread serves every case. The scheduler treats threads unequally, which would look like a
/// difference between cases.
pub static SERVER: LazyLock<Handle> = LazyLock::new(|| {
    let server = runtime();
    let handle = server.handle().clone();
    thread::spawn(move || server.block_on(std::future::pending::<()>()));
    handle
});

pub struct Loopback {
    app: App,
    connections: Vec<TcpStream>,
    client: Runtime,
}

fn runtime() -> Runtime {
    Builder::new_current_thread().enable_all().build().expect("a runtime")
}

impl Loopback {
    pub fn new(app: App) -> Self {
        let client = runtime();
        let listener = SERVER.block_on(TcpListener::bind("127.0.0.1:0")).expect("a port on loopback");
        let address = listener.local_addr().expect("its address");
        let listener = listener.tap_io(|stream| stream.set_nodelay(true).expect("no delay"));
        SERVER.spawn(axum::serve(listener, app.router.clone()).into_future());

        let connect = |_| {
            let stream = client.block_on(TcpStream::connect(address)).expect("a connection");
            stream.set_nodelay(true).expect("no delay");
            stream
        };
        let connections = (0..CONNECTIONS).map(connect).collect();
        Self { app, connections, client }
    }
}

impl Operation for Loopback {
    fn time(&mut self, requests: u64) -> Duration {
        let start = Instant::now();
        self.connections = self.client.block_on(async {
            let mut callers = JoinSet::new();
            for (index, stream) in (0..).zip(self.connections.drain(..)) {
                callers.spawn(call(stream, self.app.route, (requests + index) / CONNECTIONS));
            }
            callers.join_all().await
        });
        let elapsed = start.elapsed();
        self.app.check_commits(requests);
        elapsed
    }
}

async fn call(mut stream: TcpStream, route: Route, requests: u64) -> TcpStream {
    let request = format!("GET {} HTTP/1.1\r\nhost: localhost\r\ncustomer: Marie\r\n\r\n", route.path());
    let mut buffer = [0; 512];
    for _ in 0..requests {
        stream.write_all(request.as_bytes()).await.expect("the request is sent");
        let mut filled = 0;
        while !buffer[..filled].ends_with(route.answer().as_bytes()) {
            let count = stream.read(&mut buffer[filled..]).await.expect("the response is read");
            filled += count;
            assert!(count > 0 && b"HTTP/1.1 200".starts_with(&buffer[..filled.min(12)]), "a wrong response");
        }
    }
    stream
}
