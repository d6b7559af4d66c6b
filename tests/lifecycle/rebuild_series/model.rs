//! What a container holds after some changes, worked out without one.
//!
//! A value is the text of its whole derivation, so it differs exactly when one of its inputs does.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

/// Values are registered under the names `0..NAMES`, and each reads only lower ones.
pub const NAMES: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Input {
    Name(usize),
    Plugins,
    Context,
    Setting(&'static str),
}

/// How a constructor comes by its inputs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    ByHand,
    Fields,
    Operator,
    Settings,
}

#[derive(Clone, Debug)]
pub struct Maker {
    pub id: usize,
    pub style: Style,
    pub inputs: Vec<Input>,
    pub is_singleton: bool,
    pub is_for_members: bool,
    pub priority: i32,
}

#[derive(Clone, Debug)]
pub struct Decorator {
    pub id: usize,
    /// One of two marker types, by which it is replaced or removed.
    pub marker: bool,
    pub inputs: Vec<Input>,
}

#[derive(Clone, Debug)]
pub enum Change {
    Instance(usize, usize),
    Add(usize, Maker),
    Remove(usize),
    Decorate(usize, Decorator),
    Undecorate(usize, bool),
    AddPlugin(usize),
    RemovePlugins,
    Context { id: usize, is_member: bool },
    Settings(BTreeMap<&'static str, String>),
}

impl Change {
    /// `id` is new for each change.
    pub fn random(rng: &mut Rng, id: usize) -> Self {
        let name = rng.usize(..NAMES);
        match rng.u8(..16) {
            0 => Self::Instance(name, id),
            1 | 2 => Self::Remove(name),
            3 | 4 => Self::Decorate(name, Decorator { id, marker: rng.bool(), inputs: inputs(rng, name, 1) }),
            5 => Self::Undecorate(name, rng.bool()),
            6 if rng.u8(..3) == 0 => Self::RemovePlugins,
            6 => Self::AddPlugin(id),
            7 => Self::Context { id, is_member: rng.bool() },
            8 | 9 => {
                let set = |key| rng.bool().then(|| (key, rng.u8(..2).to_string()));
                Self::Settings(["site.a", "site.b", "site.unread"].into_iter().filter_map(set).collect())
            }
            _ => {
                let (style, inputs) = match rng.u8(..6) {
                    0 if name > 1 => (Style::Fields, vec![Input::Name(1), Input::Plugins]),
                    1 if name > 0 => (Style::Operator, vec![Input::Name(0), Input::Context]),
                    2 => (Style::Settings, vec![Input::Setting("site.a")]),
                    _ => (Style::ByHand, inputs(rng, name, 3)),
                };
                let (is_singleton, is_for_members) = (rng.u8(..4) > 0, rng.u8(..5) == 0);
                Self::Add(
                    name,
                    Maker { id, style, inputs, is_singleton, is_for_members, priority: rng.i32(0..2) },
                )
            }
        }
    }
}

fn inputs(rng: &mut Rng, name: usize, most: usize) -> Vec<Input> {
    let others = [Input::Plugins, Input::Context, Input::Setting("site.a"), Input::Setting("site.b")];
    let choices: Vec<_> = (0..name).chain(0..name).map(Input::Name).chain(others).collect();
    (0..rng.usize(..=most)).map(|_| choices[rng.usize(..choices.len())]).collect()
}

#[derive(Default)]
struct Slot {
    instance: Option<usize>,
    makers: Vec<Maker>,
    decorators: Vec<Decorator>,
}

#[derive(Default)]
pub struct Model {
    slots: [Slot; NAMES],
    plugins: Vec<usize>,
    context: Option<usize>,
    is_member: bool,
    pub settings: BTreeMap<&'static str, String>,
}

/// The derivations of long-lived objects.
pub type Singletons = BTreeSet<String>;

impl Model {
    pub fn apply(&mut self, change: &Change) {
        match change.clone() {
            Change::Instance(name, id) => self.slots[name].instance = Some(id),
            Change::Add(name, new) => {
                let is_same_item = |old: &Maker| {
                    new.style != Style::ByHand
                        && (old.style, old.is_for_members) == (new.style, new.is_for_members)
                };
                self.slots[name].makers.retain(|old| !is_same_item(old));
                self.slots[name].makers.push(new);
            }
            Change::Remove(name) => (self.slots[name].instance, self.slots[name].makers) = (None, Vec::new()),
            Change::Decorate(name, new) => {
                self.apply(&Change::Undecorate(name, new.marker));
                self.slots[name].decorators.push(new);
            }
            Change::Undecorate(name, marker) => {
                self.slots[name].decorators.retain(|old| old.marker != marker)
            }
            Change::AddPlugin(id) => self.plugins.push(id),
            Change::RemovePlugins => self.plugins.clear(),
            Change::Context { id, is_member } => (self.context, self.is_member) = (Some(id), is_member),
            Change::Settings(settings) => self.settings = settings,
        }
    }

    /// The value under `name`. The singletons that it stands on are added to `used`.
    pub fn value(&self, name: usize, used: &mut Singletons) -> String {
        let slot = &self.slots[name];
        let makers = slot.makers.iter().filter(|maker| self.is_member || !maker.is_for_members);
        let best = makers.max_by_key(|maker| (maker.is_for_members, maker.priority));
        match (best, slot.instance) {
            (Some(maker), instance) if maker.is_for_members || instance.is_none() => {
                self.made(slot, maker, used)
            }
            (_, Some(id)) => self.wrapped(slot, format!("instance{id}"), true, used),
            _ => "none".into(),
        }
    }

    /// Every singleton that some registration would give now, whether or not it wins.
    pub fn possible(&self) -> Singletons {
        let mut possible = Singletons::new();
        for slot in &self.slots {
            slot.makers.iter().for_each(|maker| _ = self.made(slot, maker, &mut possible));
            slot.instance.inspect(|id| _ = self.wrapped(slot, format!("instance{id}"), true, &mut possible));
        }
        possible
    }

    fn made(&self, slot: &Slot, maker: &Maker, used: &mut Singletons) -> String {
        let text = format!("made{}({})", maker.id, self.read(&maker.inputs, used));
        used.extend(maker.is_singleton.then(|| text.clone()));
        self.wrapped(slot, text, maker.is_singleton, used)
    }

    fn wrapped(&self, slot: &Slot, text: String, is_kept: bool, used: &mut Singletons) -> String {
        slot.decorators.iter().fold(text, |inner, decorator| {
            let text = format!("wrapped{}({inner};{})", decorator.id, self.read(&decorator.inputs, used));
            used.extend(is_kept.then(|| text.clone()));
            text
        })
    }

    fn read(&self, inputs: &[Input], used: &mut Singletons) -> String {
        let read = |input: &Input| match input {
            Input::Name(name) => self.value(*name, used),
            Input::Plugins => format!("{:?}", self.plugins),
            Input::Context => format!("{:?}", self.context),
            Input::Setting(key) => self.settings.get(key).cloned().unwrap_or_default(),
        };
        inputs.iter().map(read).collect::<Vec<_>>().join(",")
    }
}
