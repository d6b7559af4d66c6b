//! The lookups that `Container` and `Resolver` have in common.

/// Expands to the lookup methods, for a type with `frame()` and `asking_field()`.
macro_rules! lookups {
    () => {
        /// The best match for `K`.
        ///
        /// # Errors
        /// If nothing supplies `K`, or it or anything it needs cannot be built.
        #[inline]
        pub fn get<K: ?Sized + Send + Sync + 'static>(&self) -> Result<Arc<K>> {
            match self.frame().viewed() {
                Some(object) => Ok(Arc::clone(object)),
                None => self.get_unviewed(),
            }
        }

        // Kept apart, so that `get` need not lay a frame out in memory.
        #[inline(never)]
        fn get_unviewed<K: ?Sized + Send + Sync + 'static>(&self) -> Result<Arc<K>> {
            self.frame().get(self.asking_field())
        }

        /// The best match for `K`, or `None` if nothing matches.
        ///
        /// # Errors
        /// If something matches but cannot be built, even for want of a dependency.
        pub fn get_optional<K: ?Sized + Send + Sync + 'static>(&self) -> Result<Option<Arc<K>>> {
            self.frame().get_optional(None)
        }

        /// The best match for `K` among the registrations called `name`.
        ///
        /// # Errors
        /// As [`get`](Self::get). An unnamed registration never stands in.
        pub fn get_named<K: ?Sized + Send + Sync + 'static>(&self, name: &str) -> Result<Arc<K>> {
            self.frame().get_named(Some(name), self.asking_field())
        }

        /// The best match for `K` that is not a ready instance, built afresh with `props` in the
        /// place of fields. No cache is read or filled for it. Empty props make a plain `get`.
        ///
        /// # Errors
        /// As [`get`](Self::get), and if a prop is unknown or of the wrong type, or the winner has
        /// a close hook.
        pub fn get_with<K: ?Sized + Send + Sync + 'static>(&self, props: Props) -> Result<Arc<K>> {
            self.frame().get_with(None, props, self.asking_field())
        }

        /// Every unnamed match for `K`: a parent's first, then by ascending priority, then in the
        /// order of registration.
        ///
        /// # Errors
        /// If a member cannot be built.
        pub fn get_all<K: ?Sized + Send + Sync + 'static>(&self) -> Result<Vec<Arc<K>>> {
            self.frame().get_all(None)
        }

        /// The best match for `K` under each name, ordered as in [`get_all`](Self::get_all).
        ///
        /// # Errors
        /// If a member cannot be built.
        pub fn get_group<K: ?Sized + Send + Sync + 'static>(&self) -> Result<Group<K>> {
            self.frame().get_group()
        }

        /// Borrows an instance or a singleton, with no reference counting.
        ///
        /// # Errors
        /// As [`get`](Self::get), and [`WrongType`](crate::ErrorKind::WrongType) if the winner is
        /// scoped or transient.
        #[inline]
        pub fn get_ref<K: ?Sized + Send + Sync + 'static>(&self) -> Result<&K> {
            match self.frame().viewed::<K>() {
                Some(object) => Ok(object),
                None => self.get_ref_unviewed(),
            }
        }

        #[inline(never)]
        fn get_ref_unviewed<K: ?Sized + Send + Sync + 'static>(&self) -> Result<&K> {
            self.frame().get_ref()
        }

        /// The setting `key`, such as `db.url` or `hosts[0]`, as a `T`. A missing key is `None` to an
        /// `Option`.
        ///
        /// # Errors
        /// [`Config`](crate::ErrorKind::Config) if the key is missing or its value does not fit.
        #[cfg(feature = "config")]
        pub fn param<T: serde_core::de::DeserializeOwned>(&self, key: &str) -> Result<T> {
            self.frame().param(key, self.asking_field().has_default)
        }

        /// Builds a `T` for the caller to own, whether or not it is registered. No decorator wraps
        /// it, and no close hook runs for it.
        ///
        /// # Errors
        /// If a field cannot be filled, or the constructor fails.
        #[inline]
        pub fn inject<T: Injectable>(&self) -> Result<T> {
            self.frame().inject(None)
        }

        /// As [`inject`](Self::inject), with `props` in the place of fields.
        ///
        /// # Errors
        /// As [`inject`](Self::inject), and if a prop is unknown or of the wrong type.
        pub fn inject_with<T: Injectable>(&self, props: Props) -> Result<T> {
            self.frame().inject_with(props)
        }

        /// Calls `function` with its parameters filled as fields of their types would be.
        ///
        /// # Errors
        /// If a parameter cannot be filled. The function is then not called.
        #[track_caller]
        pub fn call<F: InjectFnOnce<Args>, Args: Arguments>(&self, function: F) -> Result<F::Output> {
            self.frame().call(function, $crate::lookups::call_label())
        }

        /// The context, if it is a `C` or descends from one.
        pub fn context<C: ?Sized + Context>(&self) -> Option<Arc<C>> {
            self.frame().context()
        }

        /// As [`get`](Self::get), awaiting the async parts.
        ///
        /// # Errors
        /// As `get`.
        #[cfg(feature = "async")]
        pub async fn get_async<K: ?Sized + Send + Sync + 'static>(&self) -> Result<Arc<K>> {
            self.frame().get_async(None, Props::new(), self.asking_field()).await
        }

        /// As [`get_optional`](Self::get_optional), awaiting the async parts.
        ///
        /// # Errors
        /// As `get_optional`.
        #[cfg(feature = "async")]
        pub async fn get_optional_async<K: ?Sized + Send + Sync + 'static>(&self) -> Result<Option<Arc<K>>> {
            self.frame().get_optional_async().await
        }

        /// As [`get_named`](Self::get_named), awaiting the async parts.
        ///
        /// # Errors
        /// As `get_named`.
        #[cfg(feature = "async")]
        pub async fn get_named_async<K: ?Sized + Send + Sync + 'static>(&self, name: &str) -> Result<Arc<K>> {
            self.frame().get_async(Some(name), Props::new(), self.asking_field()).await
        }

        /// As [`get_with`](Self::get_with), awaiting the async parts.
        ///
        /// # Errors
        /// As `get_with`.
        #[cfg(feature = "async")]
        pub async fn get_with_async<K: ?Sized + Send + Sync + 'static>(
            &self,
            props: Props,
        ) -> Result<Arc<K>> {
            self.frame().get_async(None, props, self.asking_field()).await
        }

        /// As [`get_all`](Self::get_all), awaiting the async parts, one member after another.
        ///
        /// # Errors
        /// As `get_all`.
        #[cfg(feature = "async")]
        pub async fn get_all_async<K: ?Sized + Send + Sync + 'static>(&self) -> Result<Vec<Arc<K>>> {
            self.frame().get_all_async().await
        }

        /// As [`get_group`](Self::get_group), awaiting the async parts, one member after another.
        ///
        /// # Errors
        /// As `get_group`.
        #[cfg(feature = "async")]
        pub async fn get_group_async<K: ?Sized + Send + Sync + 'static>(&self) -> Result<Group<K>> {
            self.frame().get_group_async().await
        }

        /// As [`get_ref`](Self::get_ref), awaiting the async parts.
        ///
        /// # Errors
        /// As `get_ref`.
        #[cfg(feature = "async")]
        pub async fn get_ref_async<K: ?Sized + Send + Sync + 'static>(&self) -> Result<&K> {
            self.frame().get_ref_async().await
        }

        /// As [`inject`](Self::inject), awaiting the async parts.
        ///
        /// # Errors
        /// As `inject`.
        #[cfg(feature = "async")]
        pub async fn inject_async<T: Injectable>(&self) -> Result<T> {
            self.frame().inject_async(Props::new()).await
        }

        /// As [`inject_with`](Self::inject_with), awaiting the async parts.
        ///
        /// # Errors
        /// As `inject_with`.
        #[cfg(feature = "async")]
        pub async fn inject_with_async<T: Injectable>(&self, props: Props) -> Result<T> {
            self.frame().inject_async(props).await
        }

        /// As [`call`](Self::call), awaiting the async parts of the parameters. If `function`
        /// returns a future, that is the result, still to be awaited.
        ///
        /// # Errors
        /// As `call`.
        #[cfg(feature = "async")]
        #[track_caller]
        // `Send` is declared: the compiler cannot infer it when a parameter is a trait object.
        pub fn call_async<F: InjectFnOnce<Args> + Send, Args: Arguments>(
            &self,
            function: F,
        ) -> impl Future<Output = Result<F::Output>> + Send {
            let label = $crate::lookups::call_label();
            async move { self.frame().call_async(function, label).await }
        }
    };
}

pub(crate) use lookups;

use crate::base::{Label, Site, Subject};

/// What messages call the function that is passed to `call`.
#[track_caller]
pub(crate) fn call_label() -> Label {
    Label { subject: Subject::Function("call"), site: Site::caller() }
}
