//! The site's two types of page.

use std::sync::Arc;

use container::Context;
use site_kit::{Page, Source};

#[derive(Context)]
#[context(is = dyn Page)]
pub(crate) struct Document(Source);

#[derive(Context)]
#[context(is = dyn Page)]
pub(crate) struct Recipe {
    source: Source,
    pub(crate) minutes: u32,
    pub(crate) ingredients: Vec<String>,
}

impl Page for Document {
    fn source(&self) -> &Source {
        &self.0
    }
}

impl Page for Recipe {
    fn source(&self) -> &Source {
        &self.source
    }
}

/// A recipe if the front matter has `type: recipe`, and otherwise a document.
pub fn make_page(source: Source) -> Result<Arc<dyn Page>, String> {
    let fields = &source.front_matter;
    if !fields.text("type")?.is_some_and(|kind| kind.eq_ignore_ascii_case("recipe")) {
        return Ok(Arc::new(Document(source)));
    }
    let minutes = fields.text("minutes")?.and_then(|minutes| minutes.parse().ok());
    let minutes = minutes.ok_or("a recipe needs `minutes`, as a whole number")?;
    Ok(Arc::new(Recipe { minutes, ingredients: fields.list("ingredients")?, source }))
}
