//! Turns a page of the manual into the documentation of a module of `container::guide`.

use std::path::Path;
use std::{env, fs};

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::LitStr;

/// The text of the page `name`, as a string literal.
pub(crate) fn page(name: &LitStr) -> TokenStream {
    let package = env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default();
    let path = Path::new(&package).join("guide").join(name.value());
    match fs::read_to_string(&path) {
        Ok(text) => for_rustdoc(&text).into_token_stream(),
        Err(error) => syn::Error::new(name.span(), format!("cannot read {}: {error}", path.display()))
            .into_compile_error(),
    }
}

fn for_rustdoc(page: &str) -> String {
    // Pieces at odd positions are code blocks.
    let pieces = page.split("```").enumerate();
    let pieces =
        pieces.map(|(position, piece)| if position % 2 == 0 { relink(piece) } else { piece.to_owned() });
    pieces.collect::<Vec<_>>().join("```")
}

/// Points links between pages at their modules. A link to any other file of the repository becomes
/// plain text, since rustdoc does not have that file.
fn relink(mut prose: &str) -> String {
    let mut linked = String::new();
    while let Some((before, rest)) = prose.split_once("](")
        && let Some((target, after)) = rest.split_once(')')
        && let Some((lead, label)) = before.rsplit_once('[')
    {
        let (file, anchor) = target.split_at(target.find('#').unwrap_or(target.len()));
        linked += &match file.strip_suffix(".md").filter(|page| !page.contains('/')) {
            Some(page) => format!("{lead}[{label}](crate::guide::{}{anchor})", module_of(page)),
            None if file.is_empty() || file.contains("://") => format!("{lead}[{label}]({target})"),
            None => match lead.strip_suffix('!') {
                Some(lead) => format!("{lead}*{label} (see `docs/{file}` in the repository)*"),
                None => format!("{lead}{label}"),
            },
        };
        prose = after;
    }
    linked + prose
}

fn module_of(page: &str) -> String {
    // `async` is a keyword.
    if page == "async" { "asynchronous".to_owned() } else { page.replace('-', "_") }
}
