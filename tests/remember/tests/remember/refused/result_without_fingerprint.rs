//! cannot supply `Html`
//! #[derive(Fingerprint)]

use container::injectable;

struct Html;

#[injectable(remember)]
fn make() -> Html {
    Html
}
