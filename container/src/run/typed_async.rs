//! The async lookups, with their types put back on.
//!
//! In a container with nothing async they are the sync ones. The other way is boxed, which keeps
//! these futures small.

use std::pin::pin;
use std::sync::Arc;

use super::extras::{Extras, Member};
use super::frame::Frame;
use super::future::nested;
use super::typed::group_of;
use crate::base::{Label, Result, key_of};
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
        if props.is_empty()
            && name.is_none()
            && let Some(object) = self.viewed()
        {
            return Ok(Arc::clone(object));
        }
        if !self.scope.may_suspend() {
            return self.get_with(name, props, field);
        }
        let query = Query::new(key_of::<K>(), name, Shape::One);
        let found = Box::pin(self.find_async(&query, Extras::with_props(props))).await?.pop();
        found.ok_or_else(|| self.not_found(&query, field))?.typed()
    }

    pub(crate) async fn get_optional_async<K: ?Sized + 'static>(&self) -> Result<Option<Arc<K>>> {
        if !self.scope.may_suspend() {
            return self.get_optional(None);
        }
        let query = Query::new(key_of::<K>(), None, Shape::One);
        Box::pin(self.find_async(&query, None)).await?.pop().map(Member::typed).transpose()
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
        Ok(Box::pin(self.find_async(query, None)).await?.into_vec())
    }

    pub(crate) async fn get_ref_async<K: ?Sized + Send + Sync + 'static>(self) -> Result<&'a K> {
        let query = Query::new(key_of::<K>(), None, Shape::One);
        let choice = self.choose_async(|prepared| self.choose_one(&query, None, prepared)).await?;
        let choice = self.lendable(&query, choice)?;
        self.lend_ref(self.deliver_async(&choice, None).await?)
    }

    pub(crate) async fn inject_async<T: Injectable>(&self, props: Props) -> Result<T> {
        let item = T::__ITEM;
        self.scope.ensure_open()?;
        let props = Self::props_for::<T>(props)?;
        let mark = self.admit_injected(item, props.is_some())?;
        let building = async {
            let extras = self.prepare(item.fields, props).await?;
            T::__construct_async(&Frame { extras: extras.as_ref(), ..*self }).await
        };
        #[cfg(feature = "tracing")]
        let building =
            tracing::Instrument::instrument(building, self.construction_span(&item.key, &item.label()));
        nested(mark, None, pin!(building)).await.map_err(|error| error.leaving(item.label()))
    }

    pub(crate) async fn call_async<F: InjectFnOnce<Args>, Args: Arguments>(
        &self,
        function: F,
        label: Label,
    ) -> Result<F::Output> {
        let extras = self.prepare(Args::FIELDS, None).await.map_err(|error| error.leaving(label))?;
        Frame { extras: extras.as_ref(), ..*self }.call(function, label)
    }
}
