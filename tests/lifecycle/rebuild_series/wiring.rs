//! Makes the model's changes on a real builder.

use std::sync::Arc;

use container::{
    Builder, Context, Error, ErrorKind, Injectable, Needs, Operator, Registration, Resolver, Result,
    injectable,
};

use super::model::{Change, Input, Maker, Style};
use crate::support::{Log, settings};

/// The singletons that have been built, and those that have been closed.
#[derive(Clone, Default)]
pub struct Events {
    pub built: Log,
    pub closed: Log,
}

pub struct Value {
    pub text: String,
    is_kept: bool,
}

impl Value {
    fn draft(text: String) -> Self {
        Self { text, is_kept: false }
    }

    fn finish(&mut self, name: &str, is_kept: bool, events: &Events) -> Result<()> {
        *self = Self { text: format!("{name}({})", self.text), is_kept };
        if is_kept {
            events.built.note(&self.text);
        }
        Ok(())
    }
}

struct Plugin(usize);
struct Marker<const WHICH: bool>;

#[derive(Clone, Context)]
struct Visitor(usize);

#[derive(Context)]
struct Member(#[context(base)] Visitor);

#[derive(Injectable)]
#[injectable(manual)]
struct Site {
    #[inject(param = "site.a", default)]
    a: String,
}

#[derive(Injectable)]
#[injectable(manual)]
struct OtherSite {
    #[inject(expr = "${site.b}", default)]
    b: String,
}

/// The text of a lookup's value, or "none" if nothing is registered for it.
pub fn text_of(found: Result<Arc<Value>>) -> Result<String> {
    match found {
        // In a singleton, a kind that is registered only for other contexts is captive.
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::Captive) => Ok("none".into()),
        found => Ok(found?.text.clone()),
    }
}

fn ids(plugins: &[Arc<Plugin>]) -> String {
    format!("{:?}", plugins.iter().map(|plugin| plugin.0).collect::<Vec<_>>())
}

fn read(resolver: &Resolver, inputs: &[Input]) -> Result<String> {
    let read = |input: &Input| match input {
        Input::Name(name) => text_of(resolver.get_named(&name.to_string())),
        Input::Plugins => Ok(ids(&resolver.get_all()?)),
        Input::Context => Ok(format!("{:?}", resolver.context::<Visitor>().map(|visitor| visitor.0))),
        Input::Setting("site.a") => Ok(resolver.inject::<Site>()?.a),
        Input::Setting(_) => Ok(resolver.inject::<OtherSite>()?.b),
    };
    Ok(inputs.iter().map(read).collect::<Result<Vec<_>>>()?.join(","))
}

struct Read(&'static [Input]);

impl Operator for Read {
    type Output = String;

    fn declare(&self, needs: &mut Needs) {
        needs.optional_context::<Visitor>();
    }

    fn resolve(&self, resolver: &Resolver) -> Result<String> {
        read(resolver, self.0)
    }
}

#[injectable(manual, id = ByFields)]
fn by_fields(#[inject(name = "1")] one: Option<Arc<Value>>, plugins: Vec<Arc<Plugin>>) -> Value {
    Value::draft(format!("{},{}", one.as_ref().map_or("none", |one| &one.text), ids(&plugins)))
}

#[injectable(manual, id = ByOperator)]
fn by_operator(#[inject(with = Read(&[Input::Name(0), Input::Context]))] text: String) -> Value {
    Value::draft(text)
}

#[injectable(manual, id = BySettings)]
fn by_settings(#[inject(param = "site.a", default)] text: String) -> Value {
    Value::draft(text)
}

fn making(maker: Maker, events: &Events) -> Registration<Value> {
    let Maker { id, style, inputs, is_singleton, is_for_members, priority } = maker;
    let registration = match style {
        Style::ByHand => {
            Registration::factory(move |resolver| Ok(Arc::new(Value::draft(read(resolver, &inputs)?))))
        }
        Style::Fields => Registration::of::<ByFields>(),
        Style::Operator => Registration::of::<ByOperator>(),
        Style::Settings => Registration::of::<BySettings>(),
    };
    let (events, closed) = (events.clone(), events.closed.clone());
    let mut registration = registration
        .priority(priority)
        .init(move |value| value.finish(&format!("made{id}"), is_singleton, &events));
    if is_singleton {
        registration = registration.singleton().close(move |value, _| {
            closed.note(&value.text);
            Ok::<_, Error>(())
        });
    }
    if is_for_members { registration.context::<Member>() } else { registration }
}

pub fn apply(builder: Builder, change: &Change, events: &Events) -> Builder {
    match change.clone() {
        Change::Instance(name, id) => {
            let value = Value { text: format!("instance{id}"), is_kept: true };
            builder.add(Registration::instance(Arc::new(value)).name(name.to_string()))
        }
        Change::Add(name, maker) => builder.add(making(maker, events).name(name.to_string())),
        Change::Remove(name) => builder.remove_named::<Value>(name.to_string()),
        Change::Decorate(name, decorator) => {
            let events = events.clone();
            let wrapper = Registration::factory(move |resolver| {
                let inner = resolver.inner::<Value>()?;
                let mut value =
                    Value::draft(format!("{};{}", inner.text, read(resolver, &decorator.inputs)?));
                value.finish(&format!("wrapped{}", decorator.id), inner.is_kept, &events)?;
                Ok(Arc::new(value))
            });
            let wrapper = wrapper.decorates::<Value>(|it| it).name(name.to_string());
            builder.add(if decorator.marker {
                wrapper.id::<Marker<true>>()
            } else {
                wrapper.id::<Marker<false>>()
            })
        }
        Change::Undecorate(name, true) => builder.remove_named::<Marker<true>>(name.to_string()),
        Change::Undecorate(name, false) => builder.remove_named::<Marker<false>>(name.to_string()),
        Change::AddPlugin(id) => builder.add(Registration::from_fn(move || Arc::new(Plugin(id)))),
        Change::RemovePlugins => builder.remove::<Plugin>(),
        Change::Context { id, is_member: true } => builder.context(Member(Visitor(id))),
        Change::Context { id, is_member: false } => builder.context(Visitor(id)),
        Change::Settings(pairs) => builder.config(settings(pairs)),
    }
}
