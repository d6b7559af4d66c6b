//! `[SHOP_PROFILE=dev|test|prod] example-shop [SETTINGS_FILE]`

use container::host::Host;
use example_shop::SettingsFile;

#[tokio::main]
async fn main() -> container::Result<()> {
    let shipped = concat!(env!("CARGO_MANIFEST_DIR"), "/settings.toml");
    let file = SettingsFile::new(std::env::args_os().nth(1).unwrap_or_else(|| shipped.into()));
    let profile = std::env::var("SHOP_PROFILE").unwrap_or_else(|_| "dev".into());
    let shop = example_shop::builder(file.read()?).profile(profile).instance(file).build()?;
    Host::new(shop).run().await
}
