//! Instances in tonic services. It starts a server on loopback, calls it three times and stops.

use std::convert::Infallible;
use std::sync::Arc;

use container::tower::{ContainerLayer, RequestContainer};
use container::{BoxError, Builder, Container, Context, Outcome, injectable};
use tonic::transport::Server;
use tonic::transport::server::TcpIncoming;
use tonic::{Request, Response, Status};

use self::proto::shop_client::ShopClient;
use self::proto::shop_server::{Shop, ShopServer};
use self::proto::{Order, Receipt};

mod proto {
    #[derive(Clone, PartialEq, prost::Message)]
    pub struct Order {
        #[prost(string, tag = "1")]
        pub item: String,
    }

    #[derive(Clone, PartialEq, prost::Message)]
    pub struct Receipt {
        #[prost(uint32, tag = "1")]
        pub price: u32,
    }

    include!(concat!(env!("OUT_DIR"), "/shop.Shop.rs"));
}

#[derive(Context)]
struct Member;

struct Price(u32);

#[injectable]
fn full_price() -> Price {
    Price(10)
}

#[injectable(context = Member)]
fn price_for_members() -> Price {
    Price(8)
}

#[injectable(scoped, close = Transaction::end)]
struct Transaction;

impl Transaction {
    fn end(&self, outcome: Outcome) -> Result<(), Infallible> {
        println!("server: {}", if outcome == Outcome::Success { "commit" } else { "roll back" });
        Ok(())
    }
}

#[injectable]
struct Till {
    price: Arc<Price>,
    _transaction: Arc<Transaction>,
}

/// The log gets the error, and the client none of it. `Status::from_error` would send its text.
fn internal(error: container::Error) -> Status {
    eprintln!("{error}");
    Status::internal("")
}

struct TeaShop;

#[tonic::async_trait]
impl Shop for TeaShop {
    async fn order(&self, request: Request<Order>) -> Result<Response<Receipt>, Status> {
        let container = RequestContainer::of(request.extensions()).map_err(internal)?;
        let till = container.get_async::<Till>().await.map_err(internal)?;
        match request.get_ref().item.as_str() {
            "tea" => Ok(Response::new(Receipt { price: till.price.0 })),
            _ => Err(Status::not_found("we sell only tea")),
        }
    }
}

fn wiring() -> Builder {
    Container::builder().scan(module_path!()).require::<Till>()
}

#[tokio::main]
async fn main() -> Result<(), BoxError> {
    let app = wiring().build()?;
    let layer = ContainerLayer::new(app.clone()).with_child(|parts, child| {
        if parts.headers.contains_key("member") { child.context(Member) } else { child }
    });

    let incoming = TcpIncoming::bind(([127, 0, 0, 1], 0).into())?;
    let url = format!("http://{}", incoming.local_addr()?);
    let (stop, stopped) = tokio::sync::oneshot::channel::<()>();
    let server = Server::builder().layer(layer).add_service(ShopServer::new(TeaShop));
    let server = tokio::spawn(server.serve_with_incoming_shutdown(incoming, async { drop(stopped.await) }));

    let mut client = ShopClient::connect(url).await?;
    for (item, is_member) in [("tea", false), ("tea", true), ("coffee", true)] {
        let mut request = Request::new(Order { item: item.into() });
        if is_member {
            request.metadata_mut().insert("member", "yes".parse()?);
        }
        match client.order(request).await {
            Ok(receipt) => println!("client: {item} costs {}", receipt.get_ref().price),
            Err(status) => println!("client: {}", status.message()),
        }
    }

    drop((client, stop));
    server.await??;
    Ok(app.close(Outcome::Success)?)
}

#[test]
fn the_wiring_has_no_warnings() -> container::Result<()> {
    wiring().deny(container::Lint::All).build().map(drop)
}
