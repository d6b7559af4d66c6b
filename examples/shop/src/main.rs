//! `example-shop [SETTINGS_FILE [ADDRESS]]`

use std::path::PathBuf;
use std::process::ExitCode;

use container::{BoxError, Live};
use example_shop::{SettingsWatcher, settings};
use tokio::net::TcpListener;

const SETTINGS_FILE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/settings.toml");
const ADDRESS: &str = "127.0.0.1:3000";

#[tokio::main]
async fn main() -> ExitCode {
    match run().await {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

async fn run() -> Result<(), BoxError> {
    let mut arguments = std::env::args_os().skip(1);
    let file = arguments.next().map_or_else(|| SETTINGS_FILE.into(), PathBuf::from);
    let address = arguments.next().map_or_else(|| ADDRESS.into(), |it| it.to_string_lossy().into_owned());

    // Watching begins before the first read, so that no change falls between the two.
    let watcher = SettingsWatcher::new(&file)?;
    let app = example_shop::builder(settings::read(&file)?).build()?;
    let listener = TcpListener::bind(&address).await.map_err(|error| {
        format!("cannot listen on {address}: {error}\nusage: example-shop [SETTINGS_FILE [ADDRESS]]")
    })?;
    app.start_async().await?;
    let shop = Live::new(app);
    let reloading = tokio::spawn(watcher.keep_current(shop.clone()));

    eprintln!("watching {}", file.display());
    eprintln!("listening on http://{}", listener.local_addr()?);
    let ctrl_c = async move {
        if let Err(error) = tokio::signal::ctrl_c().await {
            eprintln!("cannot listen for Ctrl-C: {error}");
            return std::future::pending().await;
        }
        reloading.abort();
        let _ = reloading.await;
        eprintln!("finishing the requests under way");
    };
    example_shop::serve(listener, shop, ctrl_c).await
}
