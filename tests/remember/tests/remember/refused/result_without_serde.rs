//! `persist` cannot write `Html`
//! or write `remember`

use container::injectable;

#[derive(container::remember::Fingerprint)]
struct Html;

#[injectable(persist)]
fn make() -> Html {
    Html
}
