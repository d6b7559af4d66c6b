//! A photo gallery that renders again only what has changed, also after a restart.
//!
//! This is a user's program. It is never edited to fit a change in the library: if it stops
//! compiling or its output changes, the library has broken its users.

use container::remember::{Fingerprint, Hashed, Memory};
use container::{BoxError, Container, Context, injectable};
use std::cell::RefCell;
use std::sync::Arc;

thread_local! {
    static RENDERED: RefCell<Vec<&'static str>> = const { RefCell::new(Vec::new()) };
}

#[derive(Context)]
struct Photo {
    title: String,
    pixels: Arc<Hashed<Vec<u8>>>,
}

#[derive(Fingerprint, serde::Serialize, serde::Deserialize)]
struct Thumbnail(Vec<u8>);

#[injectable(persist, context = Photo)]
fn thumbnail(#[inject(context(Photo, attr = pixels))] pixels: Arc<Hashed<Vec<u8>>>) -> Thumbnail {
    RENDERED.with_borrow_mut(|rendered| rendered.push("thumbnail"));
    Thumbnail(pixels.iter().copied().step_by(2).collect())
}

#[derive(Fingerprint)]
struct Card(String);

#[injectable(remember, context = Photo)]
fn card(#[inject(context(Photo, attr = title))] title: String, thumbnail: Arc<Thumbnail>) -> Card {
    RENDERED.with_borrow_mut(|rendered| rendered.push("card"));
    Card(format!("{title} {:?}", thumbnail.0))
}

/// The card, and the bodies that ran to make it.
fn render(memory: &Memory, title: &str, pixels: &[u8]) -> container::Result<(String, Vec<&'static str>)> {
    let gallery = Container::builder().scan(module_path!()).memory(memory.clone()).build()?;
    let photo = Photo { title: title.into(), pixels: Arc::new(Hashed::new(pixels.to_vec())) };
    Ok((gallery.with_context(photo).get::<Card>()?.0.clone(), RENDERED.take()))
}

#[test]
fn only_what_changed_is_rendered() -> Result<(), BoxError> {
    let folder = tempfile::tempdir()?;
    let open = || Memory::new(1 << 20).folder(folder.path().join("cache"), 16 << 20);

    let memory = open()?;
    assert_eq!(render(&memory, "Pier", &[1, 2, 3])?, ("Pier [1, 3]".into(), vec!["thumbnail", "card"]));
    assert_eq!(render(&memory, "Pier", &[1, 2, 3])?, ("Pier [1, 3]".into(), vec![]));
    assert_eq!(render(&memory, "Quay", &[1, 2, 3])?, ("Quay [1, 3]".into(), vec!["card"]));
    // The thumbnail comes out the same, so the change goes no further.
    assert_eq!(render(&memory, "Pier", &[1, 9, 3])?, ("Pier [1, 3]".into(), vec!["thumbnail"]));
    memory.save()?;
    drop(memory);

    assert_eq!(render(&open()?, "Pier", &[1, 2, 3])?, ("Pier [1, 3]".into(), vec!["card"]));
    Ok(())
}
