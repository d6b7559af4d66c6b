//! The lookups, with their types put back on.

use std::any::Any;
use std::sync::{Arc, OnceLock};

use super::active;
use super::choose::Choice;
use super::extras::{Extras, Member};
use super::frame::{Frame, Supplied};
use crate::base::{Label, Result, TypeKey, address, key_of};
use crate::inject::Arguments;
use crate::model::{Field, Injectable, Query, Shape};
use crate::plan::Shortcut;
use crate::{Group, InjectFnOnce, Props, messages};

impl<'a> Frame<'a> {
    /// The one possible winner, if it is an instance or a singleton that has been cast to a `K` before.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn viewed<K: ?Sized + 'static>(&self) -> Option<&'a Arc<K>> {
        let kind = key_of::<K>();
        self.layer_deciding(kind)?.unnamed.view(kind)?.downcast_ref()
    }

    /// Keeps `winner` for `viewed`, if the winner for `K` is always the same object.
    #[inline]
    pub(super) fn keep_view<K: ?Sized + Send + Sync + 'static>(&self, winner: &Arc<K>) {
        if let Some(view) = self.steady_view(key_of::<K>()) {
            let _ = view.set(Box::new(Arc::clone(winner)));
        }
    }

    #[inline]
    pub(super) fn steady_view(&self, kind: &TypeKey) -> Option<&'a OnceLock<Box<dyn Any + Send + Sync>>> {
        self.route(kind).filter(|(_, route)| route.shortcut == Shortcut::Kept).map(|(_, route)| &route.view)
    }

    /// The best match. An instance or a singleton is left with a view, so it is not cast again.
    #[inline]
    pub(crate) fn get<K: ?Sized + Send + Sync + 'static>(&self, field: &'static Field) -> Result<Arc<K>> {
        let supplied = self.find_required(key_of::<K>(), field)?;
        // What no one else holds is neither.
        let is_shared = Arc::strong_count(&supplied.object) > 1;
        let winner = supplied.typed()?;
        if is_shared {
            self.keep_view(&winner);
        }
        Ok(winner)
    }

    pub(crate) fn get_ref<K: ?Sized + Send + Sync + 'static>(&self) -> Result<&'a K> {
        let query = Query::new(key_of::<K>(), None, Shape::One);
        let choice = self.lendable(&query, self.choose_one(&query, None, None)?)?;
        self.lend_ref(self.deliver(&choice, None)?)
    }

    /// `choice`, if there is one and it lives long enough to be lent.
    pub(super) fn lendable(&self, query: &Query<'_>, choice: Option<Choice<'a>>) -> Result<Choice<'a>> {
        let choice = choice.ok_or_else(|| self.not_found(query, &Field::PLAIN))?;
        if self.is_long_lived(&choice) { Ok(choice) } else { Err(messages::not_lendable(query)) }
    }

    pub(super) fn lend_ref<K: ?Sized + Send + Sync + 'static>(
        &self,
        supplied: Supplied<'_>,
    ) -> Result<&'a K> {
        let object = address(&supplied.object);
        let typed = supplied.typed::<K>()?;
        self.keep_view(&typed);
        let view = self.scope.slate(key_of::<K>(), None).and_then(|slate| slate.views.keep(object, &typed));
        view.map(Arc::as_ref).ok_or_else(|| messages::foreign_object(key_of::<K>()))
    }

    pub(crate) fn get_optional<K: ?Sized + 'static>(&self, name: Option<&str>) -> Result<Option<Arc<K>>> {
        self.find(key_of::<K>(), name)?.map(Supplied::typed).transpose()
    }

    /// `field` only says whether a default would take the place of an error.
    pub(crate) fn get_named<K: ?Sized + 'static>(&self, name: Option<&str>, field: &Field) -> Result<Arc<K>> {
        self.get_optional(name)?
            .ok_or_else(|| self.not_found(&Query::new(key_of::<K>(), name, Shape::One), field))
    }

    pub(crate) fn get_with<K: ?Sized + 'static>(
        &self,
        name: Option<&str>,
        props: Props,
        field: &Field,
    ) -> Result<Arc<K>> {
        let query = Query::new(key_of::<K>(), name, Shape::One);
        self.find_with(&query, props)?.ok_or_else(|| self.not_found(&query, field))?.typed()
    }

    pub(crate) fn get_all<K: ?Sized + 'static>(&self, name: Option<&str>) -> Result<Vec<Arc<K>>> {
        self.find_many(&Query::new(key_of::<K>(), name, Shape::All))?.into_iter().map(Member::typed).collect()
    }

    pub(crate) fn get_group<K: ?Sized + 'static>(&self) -> Result<Group<K>> {
        group_of(self.find_many(&Query::new(key_of::<K>(), None, Shape::Group))?)
    }

    #[inline]
    pub(crate) fn inject<T: Injectable>(&self, extras: Option<&Arc<Extras>>) -> Result<T> {
        self.scope.ensure_open()?;
        let _level = active::enter(self.admit_injected(T::__ITEM, extras.is_some())?);
        #[cfg(feature = "tracing")]
        let _span = self.construction_span(&T::__ITEM.key, &T::__ITEM.label).entered();
        T::__construct(&Frame { extras, ..*self }).map_err(|error| T::__ITEM.raised(error))
    }

    pub(crate) fn inject_with<T: Injectable>(&self, props: Props) -> Result<T> {
        self.inject(Self::props_for::<T>(props)?.map(Arc::new).as_ref())
    }

    pub(super) fn props_for<T: Injectable>(props: Props) -> Result<Option<Extras>> {
        props.check_against(&T::__ITEM.label, T::__ITEM.fields, std::iter::empty)?;
        Ok(Extras::with_props(props))
    }

    pub(crate) fn call<F: InjectFnOnce<Args>, Args: Arguments>(
        &self,
        function: F,
        label: Label,
    ) -> Result<F::Output> {
        self.scope.ensure_open()?;
        let arguments = Args::resolve(self).map_err(|error| error.leaving(label))?;
        Ok(function.apply_once(arguments))
    }
}

impl Member {
    pub(super) fn typed<K: ?Sized + 'static>(self) -> Result<Arc<K>> {
        Supplied { object: self.object, supply: &self.supply }.typed()
    }
}

pub(super) fn group_of<K: ?Sized + 'static>(members: Vec<Member>) -> Result<Group<K>> {
    let named =
        members.into_iter().map(|mut member| Ok((member.name.take().unwrap_or_default(), member.typed()?)));
    named.collect::<Result<_>>().map(Group::new)
}
