//! After each of a series of random edits, the output equals that of a build with no memory, and exactly
//! the expected bodies have run.
//!
//! A model says which calls each page makes, as text. A call is expected to run its body if the model has
//! not seen it before. A right output needs every such body, so equal counts mean that no other ran.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::sync::Arc;

use container::remember::Memory;
use container::{Container, Resolver, injectable};
use example_site::{User, make_page};
use fastrand::Rng;
use maud::html;
use site_kit::{Article, Breadcrumbs, Options, Page, Pages, Publisher};

use crate::support::{Scratch, files_under};

#[injectable(remember, id = NewsCrumbs, when = is_news)]
fn news_crumbs(#[inject(context(dyn Page, attr = title()))] title: String) -> Breadcrumbs {
    Breadcrumbs(html! { "Latest: " (title) }.into())
}

fn is_news(resolver: &Resolver) -> container::Result<bool> {
    Ok(resolver.context::<dyn Page>().is_some_and(|page| page.path().starts_with("news/")))
}

#[injectable(persist, id = Signed, decorates = Article)]
fn signed(#[inject(inner)] inner: Arc<Article>) -> Article {
    Article(html! { (inner.0) address { "The cook" } }.into())
}

const FOLDERS: [&str; 4] = ["", "guides/", "news/", "news/old/"];
const PERSISTED: [&str; 2] = ["article", "signed"];

#[derive(Clone, PartialEq)]
struct Draft {
    title: u32,
    text: u32,
    /// Blank lines at the end change the source, but not what it renders as.
    blank_lines: usize,
    /// `Some` for a recipe.
    minutes: Option<u32>,
}

#[derive(Clone, Default)]
struct Model {
    /// By folder and name.
    pages: BTreeMap<(&'static str, u32), Draft>,
    site_title: u32,
    highlights: bool,
    has_override: bool,
    has_decorator: bool,
}

impl Model {
    /// Values come from small ranges, so that pages often share them.
    fn edit(&mut self, random: &mut Rng) {
        let free = (FOLDERS[random.usize(..FOLDERS.len())], random.u32(..6));
        let chosen = random.choice(self.pages.keys().copied()).unwrap_or(free);
        match (random.u32(..12), self.pages.get_mut(&chosen)) {
            (0 | 1, Some(page)) => page.text = random.u32(..30),
            (2, Some(page)) => page.title = random.u32(..8),
            (3, Some(page)) => page.blank_lines += 1,
            (4, Some(_)) => drop(self.pages.remove(&chosen).map(|page| self.pages.insert(free, page))),
            (5, Some(_)) => drop(self.pages.remove(&chosen)),
            (6, _) => self.site_title = random.u32(..3),
            (7, _) => self.highlights ^= true,
            (8, _) => self.has_override ^= true,
            (9, _) => self.has_decorator ^= true,
            _ => self.add(free, random),
        }
    }

    fn add(&mut self, place: (&'static str, u32), random: &mut Rng) {
        let minutes = (random.u32(..4) == 0).then(|| random.u32(1..3));
        self.pages
            .insert(place, Draft { title: random.u32(..8), text: random.u32(..30), blank_lines: 0, minutes });
    }

    /// Changes the files of `earlier` into those of this model, and tells `pages` as a watcher would.
    fn write(&self, earlier: &Self, scratch: &Scratch, pages: &mut Pages) {
        scratch.write(
            "pages/site.toml",
            format!("title = 'S{}'\nhighlight = {}", self.site_title, self.highlights),
        );
        let places: BTreeSet<_> = self.pages.keys().chain(earlier.pages.keys()).collect();
        for place in places.into_iter().filter(|place| self.pages.get(place) != earlier.pages.get(place)) {
            let file = format!("{}{}.md", place.0, place.1);
            if let Some(Draft { title, text, blank_lines, minutes }) = self.pages.get(place) {
                let recipe = minutes.map(|it| format!("type: recipe\nminutes: {it}\ningredients: [I{it}]\n"));
                let (recipe, end) = (recipe.unwrap_or_default(), "\n".repeat(*blank_lines));
                let source = format!("---\ntitle: T{title}\n{recipe}---\n```json\n[{text}]\n```\n{end}");
                scratch.write(&format!("pages/{file}"), source);
            } else {
                fs::remove_file(pages.folder().join(&file)).unwrap();
            }
            assert!(pages.refresh(&pages.folder().join(file)));
        }
    }

    fn container(&self, scratch: &Scratch, memory: Option<&Memory>) -> Container {
        let mut builder = example_site::builder(&scratch.path("pages")).unwrap();
        if self.has_override {
            builder = builder.register::<NewsCrumbs>();
        }
        if self.has_decorator {
            builder = builder.register::<Signed>();
        }
        if let Some(memory) = memory {
            builder = builder.memory(memory.clone());
        }
        builder.build().unwrap().child().instance(User::Reader).build().unwrap()
    }

    /// Each remembered call that the pages make: the function, and what its parameters depend on.
    fn calls(&self) -> BTreeSet<(&'static str, String)> {
        let mut calls = BTreeSet::new();
        for (&(folder, name), page) in &self.pages {
            let siblings = self.pages.iter().filter(|((other, _), _)| *other == folder);
            let menu: Vec<_> = siblings.map(|((_, name), page)| (*name, page.title)).collect();
            let progress = (menu.iter().position(|(other, _)| *other == name), menu.len());
            let crumbs = match page.minutes {
                Some(minutes) => ("recipe_breadcrumbs", format!("{} {minutes}", page.title)),
                None if self.has_override && folder.starts_with("news/") => {
                    ("news_crumbs", page.title.to_string())
                }
                None if folder == "guides/" => ("guide_breadcrumbs", page.title.to_string()),
                None => ("breadcrumbs", folder.to_owned()),
            };
            let article = (page.text, self.highlights);
            let children = (article, self.has_decorator, page.minutes);
            let depth = folder.matches('/').count();
            let layout = (children, page.title, self.site_title, depth, &crumbs, &menu, progress);
            calls.insert(("layout", format!("{layout:?}")));
            calls.insert(("article", format!("{article:?} {}", page.blank_lines)));
            calls.extend(self.has_decorator.then(|| ("signed", format!("{article:?}"))));
            calls.extend(page.minutes.map(|minutes| ("card", minutes.to_string())));
            calls.extend([
                crumbs,
                ("folder_menu", format!("{menu:?}")),
                ("progress", format!("{progress:?}")),
            ]);
        }
        calls
    }
}

fn follow_edits(seed: u64) {
    let (mut random, scratch) = (Rng::with_seed(seed), Scratch::with(&[]));
    let start = || {
        let memory = Memory::new(32 << 20).folder(scratch.path("cache"), 32 << 20).unwrap();
        (
            memory,
            Pages::read(&scratch.path("pages"), make_page).unwrap(),
            Publisher::new(&scratch.path("out")),
        )
    };
    let (mut memory, mut pages, mut publisher) = start();
    let (mut model, mut written) = (Model { has_decorator: true, ..Model::default() }, Model::default());
    (0..20).for_each(|name| model.add((FOLDERS[name as usize % 4], name / 4), &mut random));
    let (mut undo, mut seen, mut expected) = (Vec::new(), BTreeSet::new(), BTreeMap::<String, u64>::new());

    for step in 0..40 {
        model.write(&written, &scratch, &mut pages);
        written = model.clone();
        let before = files_under(&scratch.path("out"));
        let published =
            publisher.publish(&model.container(&scratch, Some(&memory)), &pages, Options::default());
        let (published, after) = (published.unwrap(), files_under(&scratch.path("out")));
        assert!(published.failures.is_empty(), "{:?}", published.failures);

        let (fresh, reread) =
            (scratch.path("fresh"), Pages::read(&scratch.path("pages"), make_page).unwrap());
        Publisher::new(&fresh)
            .publish(&model.container(&scratch, None), &reread, Options::default())
            .unwrap();
        assert_eq!(after, files_under(&fresh), "seed {seed}, step {step}");
        fs::remove_dir_all(fresh).unwrap();
        let differing = after.iter().filter(|(file, html)| before.get(*file) != Some(html));
        assert_eq!(published.written.len(), differing.count(), "seed {seed}, step {step}");

        for (function, _) in model.calls().into_iter().filter(|call| seen.insert(call.clone())) {
            *expected.entry(function.to_owned()).or_default() += 1;
        }
        let report = memory.report();
        let built = report
            .functions()
            .iter()
            .filter(|it| it.builds() > 0)
            .map(|it| (it.name().to_owned(), it.builds()));
        assert_eq!(built.collect::<BTreeMap<_, _>>(), expected, "seed {seed}, step {step}");

        if random.u32(..10) == 0 {
            drop(memory);
            (memory, pages, publisher) = start();
            seen.retain(|(function, _)| PERSISTED.contains(function));
            expected.clear();
        }
        if let Some(earlier) = undo.pop_if(|_| random.u32(..6) == 0) {
            model = earlier;
        } else {
            undo.push(model.clone());
            model.edit(&mut random);
        }
    }
}

#[test]
fn random_edits_give_the_fresh_output_and_run_only_the_expected_bodies() {
    let series = std::env::var("SITE_SERIES").map_or(4, |count| count.parse().unwrap());
    (0..series).for_each(follow_edits);
}
