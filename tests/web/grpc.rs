//! The tower layer under tonic, whose calls all have the HTTP status 200.

use std::sync::Arc;

use container::Outcome::{Dropped, Failure, Success};
use container::tower::{ContainerLayer, RequestContainer};
use futures_util::stream::BoxStream;
use futures_util::{StreamExt, TryStreamExt};
use tonic::transport::server::TcpIncoming;
use tonic::transport::{Channel, Server};
use tonic::{Code, Request, Response, Status};

use self::generated::Text;
use self::generated::rows_client::RowsClient;
use self::generated::rows_server::{Rows, RowsServer};
use crate::support::services::{Event, French, Greeter, Ledger, Transaction, secret};
use crate::support::{application, handlers, log};

mod generated {
    #[derive(Clone, PartialEq, prost::Message)]
    pub struct Text {
        #[prost(string, tag = "1")]
        pub text: String,
    }

    include!(concat!(env!("OUT_DIR"), "/tests.Rows.rs"));
}

fn text(text: &str) -> Text {
    Text { text: text.into() }
}

struct Service;

#[tonic::async_trait]
impl Rows for Service {
    type ReadStream = BoxStream<'static, Result<Text, Status>>;

    async fn write(&self, request: Request<Text>) -> Result<Response<Text>, Status> {
        let container = RequestContainer::of(request.extensions()).unwrap();
        let transaction = container.get_async::<Transaction>().await.unwrap();
        transaction.write("row").await;
        match request.get_ref().text.as_str() {
            "refuse" => Err(Status::failed_precondition("sold out")),
            "hang" => {
                transaction.ledger.note(Event::Waiting);
                std::future::pending().await
            }
            _ => Ok(Response::new(text(&container.get::<dyn Greeter>().unwrap().greet()))),
        }
    }

    async fn read(&self, request: Request<Text>) -> Result<Response<Self::ReadStream>, Status> {
        let container = RequestContainer::of(request.extensions()).unwrap().clone();
        let chunks = handlers::cursor(container, &request.get_ref().text).await;
        let messages = chunks.map_ok(|chunk| text(str::from_utf8(&chunk).unwrap()));
        Ok(Response::new(messages.map_err(|_| Status::data_loss("torn")).boxed()))
    }
}

async fn start() -> (RowsClient<Channel>, Arc<Ledger>) {
    let (app, ledger) = application();
    let layer = ContainerLayer::new(app).with_child_async(async |parts, _, child| {
        match parts.headers.get("customer").map(|name| name.to_str().unwrap()) {
            None => Ok(child),
            Some("nobody") => Err(Status::unauthenticated("who?").into_http::<String>().into()),
            Some(name) if name.starts_with("secret") => Err(container::Error::other(name).into()),
            Some(name) => Ok(child.context(French(name.into()))),
        }
    });
    let incoming = TcpIncoming::bind(([127, 0, 0, 1], 0).into()).unwrap().with_nodelay(Some(true));
    let url = format!("http://{}", incoming.local_addr().unwrap());
    tokio::spawn(
        Server::builder().layer(layer).add_service(RowsServer::new(Service)).serve_with_incoming(incoming),
    );
    (RowsClient::connect(url).await.unwrap(), ledger)
}

fn as_customer(name: &str) -> Request<Text> {
    let mut request = Request::new(text(""));
    request.metadata_mut().insert("customer", name.parse().unwrap());
    request
}

async fn read(client: &mut RowsClient<Channel>, end: &str) -> Result<String, Status> {
    client.read(text(end)).await?.into_inner().map_ok(|message| message.text).try_collect().await
}

#[track_caller]
fn assert_bare_internal(status: &Status) {
    assert_eq!((status.code(), status.message()), (Code::Internal, ""));
}

#[tokio::test]
async fn a_call_commits_before_the_client_has_its_result() {
    let (mut client, ledger) = start().await;
    assert_eq!(client.write(as_customer("marie")).await.unwrap().get_ref().text, "Bonjour marie");
    assert_eq!(read(&mut client, "whole").await.unwrap(), "123");
    assert_eq!((ledger.outcomes(), ledger.row_count()), (vec![Success, Success], 2));
}

#[tokio::test]
async fn an_error_in_the_header_or_the_trailer_rolls_back() {
    let (mut client, ledger) = start().await;
    assert_eq!(client.write(text("refuse")).await.unwrap_err().code(), Code::FailedPrecondition);
    assert_eq!(read(&mut client, "error").await.unwrap_err().code(), Code::DataLoss);
    assert_eq!((ledger.outcomes(), ledger.row_count()), (vec![Failure, Failure], 0));
}

#[tokio::test]
async fn a_failed_commit_is_a_bare_internal_error() {
    let (mut client, ledger) = start().await;
    let secret = ledger.break_hooks();
    assert_bare_internal(&client.write(text("")).await.unwrap_err());
    assert_bare_internal(&read(&mut client, "whole").await.unwrap_err());
    assert_eq!(log::entries_with(&secret).len(), 2);
}

#[tokio::test]
async fn a_failed_rollback_leaves_the_status() {
    let (mut client, ledger) = start().await;
    ledger.break_hooks();
    assert_eq!(client.write(text("refuse")).await.unwrap_err().message(), "sold out");
    assert_eq!(read(&mut client, "error").await.unwrap_err().message(), "torn");
}

#[tokio::test]
async fn a_cancelled_call_rolls_back() {
    let (mut client, ledger) = start().await;
    tokio::select! {
        answer = client.write(text("hang")) => panic!("answered: {answer:?}"),
        () = ledger.sees(Event::Waiting) => {}
    }
    assert_eq!(ledger.settled().await, [Dropped]);
}

#[tokio::test]
async fn a_rejection_is_a_status() {
    let (mut client, _) = start().await;
    assert_eq!(client.write(as_customer("nobody")).await.unwrap_err().code(), Code::Unauthenticated);
    let secret = secret();
    assert_bare_internal(&client.write(as_customer(&secret)).await.unwrap_err());
    assert_eq!(log::entries_with(&secret).len(), 1);
}
