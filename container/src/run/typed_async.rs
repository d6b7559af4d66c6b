//! The async lookups, with their types put back on.
//!
//! In a container with nothing async they are the sync ones. The other way is boxed, which keeps
//! these futures small.

use std::pin::pin;
use std::sync::Arc;

use super::extras::{Extras, Member};
use super::frame::Frame;
use super::future::Members;
use super::typed::group_of;
use super::work::Work;
use crate::base::{BoxFuture, Error, Label, Result, key_of};
use crate::inject::Arguments;
use crate::model::{Field, Injectable, Query, Shape};
use crate::{Group, InjectFnOnce, Props};

impl<'a> Frame<'a> {
    pub(crate) async fn get_async<K: ?Sized + Send + Sync + 'static>(
        &self,
        name: Option<&str>,
        props: Props,
        field: &'static Field,
    ) -> Result<Arc<K>> {
        if props.is_empty() && name.is_none() {
            if let Some(object) = self.viewed() {
                return Ok(Arc::clone(object));
            }
            if !self.scope.may_suspend() || self.has_at_hand(key_of::<K>()) {
                return self.get(field);
            }
        }
        if !self.scope.may_suspend() {
            return self.get_with(name, props, field);
        }
        let (query, mut found) = (Query::new(key_of::<K>(), name, Shape::One), Members::new());
        self.find_boxed(&query, props, &mut found).await?;
        sole(&mut found).unwrap_or_else(|| Err(self.not_found(&query, field)))
    }

    pub(crate) async fn get_optional_async<K: ?Sized + 'static>(&self) -> Result<Option<Arc<K>>> {
        if !self.scope.may_suspend() {
            return self.get_optional(None);
        }
        let (query, mut found) = (Query::new(key_of::<K>(), None, Shape::One), Members::new());
        self.find_boxed(&query, Props::new(), &mut found).await?;
        sole(&mut found).transpose()
    }

    pub(crate) async fn get_all_async<K: ?Sized + 'static>(&self) -> Result<Vec<Arc<K>>> {
        let members = self.find_many_async(&Query::new(key_of::<K>(), None, Shape::All)).await?;
        members.into_iter().map(Member::typed).collect()
    }

    pub(crate) async fn get_group_async<K: ?Sized + 'static>(&self) -> Result<Group<K>> {
        group_of(self.find_many_async(&Query::new(key_of::<K>(), None, Shape::Group)).await?)
    }

    async fn find_many_async(&self, query: &Query<'_>) -> Result<Vec<Member>> {
        if !self.scope.may_suspend() {
            return self.find_many(query);
        }
        let mut found = Members::new();
        self.find_boxed(query, Props::new(), &mut found).await?;
        Ok(found.into_vec())
    }

    fn find_boxed<'b>(
        &'b self,
        query: &'b Query<'_>,
        props: Props,
        found: &'b mut Members,
    ) -> BoxFuture<'b, Result<()>> {
        Box::pin(self.find_async(query, Extras::with_props(props).map(Arc::new), found))
    }

    pub(crate) async fn get_ref_async<K: ?Sized + Send + Sync + 'static>(self) -> Result<&'a K> {
        if let Some(object) = self.viewed::<K>() {
            return Ok(object);
        }
        let (query, mut choice) = (Query::new(key_of::<K>(), None, Shape::One), None);
        self.choose_async(|prepared| self.choose_one(&query, None, prepared).map(|chosen| choice = chosen))
            .await?;
        let choice = self.lendable(&query, choice)?;
        self.lend_ref(self.deliver_async(&choice, None).await?)
    }

    pub(crate) async fn inject_async<T: Injectable>(&self, props: Props) -> Result<T> {
        let mut extras = None;
        let work = self.admit_injection::<T>(props, &mut extras)?;
        let leaving = |error: Error| error.leaving(T::__ITEM.label);
        work.drive(self.prepare_boxed(T::__ITEM.fields, &mut extras).as_mut(), || ())
            .await
            .map_err(leaving)?;
        let frame = self.resumed(&extras);
        work.drive(pin!(T::__construct_async(&frame)), || ()).await.map_err(leaving)
    }

    fn admit_injection<T: Injectable>(&self, props: Props, extras: &mut Option<Arc<Extras>>) -> Result<Work> {
        self.scope.ensure_open()?;
        *extras = Self::props_for::<T>(props)?.map(Arc::new);
        Ok(Work::injecting(self, T::__ITEM, self.admit_injected(T::__ITEM, extras.is_some())?))
    }

    fn prepare_boxed<'b>(
        &'b self,
        fields: &'static [Field],
        extras: &'b mut Option<Arc<Extras>>,
    ) -> BoxFuture<'b, Result<()>> {
        Box::pin(self.prepare(fields, extras))
    }

    pub(crate) async fn call_async<F: InjectFnOnce<Args>, Args: Arguments>(
        &self,
        function: F,
        label: Label,
    ) -> Result<F::Output> {
        let mut extras = None;
        self.prepare_boxed(Args::FIELDS, &mut extras).await.map_err(|error| error.leaving(label))?;
        self.resumed(&extras).call(function, label)
    }
}

fn sole<K: ?Sized + 'static>(found: &mut Members) -> Option<Result<Arc<K>>> {
    found.pop().map(Member::typed)
}
