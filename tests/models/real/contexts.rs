//! The real types behind `Class` and `Person`.

use std::sync::Arc;

use container::Context;

use crate::case::Person;

pub trait Customer: Context {
    fn number(&self) -> usize;
}

pub trait Vip: Context {}

#[derive(Context)]
pub struct Guest;

#[derive(Clone, Context)]
#[context(is = dyn Customer)]
pub struct French(usize);

#[derive(Context)]
#[context(is = dyn Vip)]
pub struct Parisian(#[context(base)] French);

#[derive(Context)]
#[context(is = dyn Customer)]
struct Local;

#[derive(Context)]
#[context(is = dyn Vip)]
struct Star;

impl Customer for French {
    fn number(&self) -> usize {
        self.0
    }
}

impl Customer for Local {
    fn number(&self) -> usize {
        Person::Local as usize
    }
}

impl Vip for Parisian {}
impl Vip for Star {}

thread_local! {
    static PEOPLE: [Arc<dyn Context>; 6] = Person::ALL.map(|person| -> Arc<dyn Context> {
        match person {
            Person::Guest => Arc::new(Guest),
            Person::Marie | Person::Louis => Arc::new(French(person as usize)),
            Person::Parisian => Arc::new(Parisian(French(person as usize))),
            Person::Local => Arc::new(Local),
            Person::Star => Arc::new(Star),
        }
    });
}

/// The same `Arc` each time, since that is how contexts are told apart.
pub fn object_of(person: Person) -> Arc<dyn Context> {
    PEOPLE.with(|people| Arc::clone(&people[person as usize]))
}
