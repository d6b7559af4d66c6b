//! Markdown to HTML. As in any Markdown, HTML in a page's text passes through.

use container::BoxError;
use maud::{Markup, PreEscaped};
use pulldown_cmark::{CodeBlockKind, CowStr, Event, LinkType, Options, Parser, Tag, TagEnd};

use crate::highlight::Language;

pub(crate) fn render(text: &str, highlight: bool) -> Result<Markup, BoxError> {
    let extensions = Options::ENABLE_TABLES
        | Options::ENABLE_FOOTNOTES
        | Options::ENABLE_STRIKETHROUGH
        | Options::ENABLE_TASKLISTS;
    let mut events = Vec::new();
    // The code block that is open, if its language is known.
    let mut block: Option<(Language, String)> = None;
    for mut event in Parser::new_ext(text, extensions) {
        match (&mut event, &mut block) {
            (Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))), _) if highlight => {
                block = info.split([',', ' ']).next().and_then(Language::named).map(|it| (it, String::new()));
            }
            (Event::Text(text), Some((_, code))) => {
                code.push_str(text);
                continue;
            }
            (Event::End(TagEnd::CodeBlock), Some((language, code))) => {
                events.push(Event::InlineHtml(language.highlight(code)?.into()));
                block = None;
            }
            (Event::Start(Tag::Link { link_type, dest_url, .. }), _) if *link_type != LinkType::Email => {
                point_at_page(dest_url);
            }
            _ => {}
        }
        events.push(event);
    }
    let mut html = String::new();
    pulldown_cmark::html::push_html(&mut html, events.into_iter());
    Ok(PreEscaped(html))
}

/// Turns a link to another Markdown file of the site into a link to its page.
fn point_at_page(url: &mut CowStr<'_>) {
    let (path, rest) = url.split_at(url.find(['#', '?']).unwrap_or(url.len()));
    if let Some((stem, extension)) = path.rsplit_once('.')
        && ["md", "markdown"].iter().any(|known| extension.eq_ignore_ascii_case(known))
        && !path.contains(':')
        && !path.starts_with("//")
    {
        *url = format!("{stem}.html{rest}").into();
    }
}
