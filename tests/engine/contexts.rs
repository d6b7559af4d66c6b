//! Which scoped objects are kept for each context, and lookups under several contexts at once.

use std::sync::Arc;

use container::{
    Builder, Container, Context, Dependency, ErrorKind, Lazy, PerChild, Provider, Registration, Supplier,
    injectable,
};

use crate::support::*;

#[derive(Context)]
struct Order(u32);

struct Holder;

/// Whether two contexts of one request share a scoped object that has an `H`.
fn is_shared<H: Dependency>(wiring: Builder, in_child: fn(Builder) -> Builder) -> bool {
    let app = wiring.add(Registration::from_fn(|_: H| Arc::new(Holder)).scoped()).build().unwrap();
    let request = in_child(app.child()).build().unwrap();
    let [first, second] = [1, 2].map(|number| request.with_context(Order(number)).get::<Holder>().unwrap());
    Arc::ptr_eq(&first, &second)
}

fn a_handle_varies_only_if_its_target_can<H: Dependency>() {
    let through = |below: Registration<Part<1>>| {
        Container::builder().add(below).add(Registration::from_fn(|_: Arc<Part<1>>| Arc::new(Part::<0>)))
    };
    let by_hand = || Registration::factory(|_| Ok(Arc::new(Part::<1>)));
    assert!(is_shared::<H>(through(part()), |it| it));
    assert!(is_shared::<H>(through(part().scoped()), |it| it));
    assert!(is_shared::<H>(through(by_hand().singleton()), |it| it));
    assert!(!is_shared::<H>(through(by_hand()), |it| it));
    assert!(!is_shared::<H>(through(part()).add(part::<1>().context::<Order>()), |it| it));
    assert!(!is_shared::<H>(through(part()), |it| it.add(part::<1>().context::<Order>())));
    assert!(is_shared::<H>(through(by_hand()), |it| it.instance(Part::<1>)));
}

#[test]
fn every_handle_varies_only_if_its_target_can() {
    a_handle_varies_only_if_its_target_can::<Lazy<Part<0>>>();
    a_handle_varies_only_if_its_target_can::<Provider<Part<0>>>();
    a_handle_varies_only_if_its_target_can::<PerChild<Part<0>>>();
    a_handle_varies_only_if_its_target_can::<Vec<Supplier<Part<0>>>>();
}

#[test]
fn a_dependencys_predicate_counts_only_if_it_reads_the_context() {
    let with = |predicate: fn(&container::Resolver) -> bool| {
        Container::builder().add(part::<0>()).add(part::<0>().when(move |it| Ok(predicate(it))))
    };
    assert!(is_shared::<Arc<Part<0>>>(with(|_| true), |it| it));
    assert!(is_shared::<Vec<Arc<Part<0>>>>(with(|_| true), |it| it));
    assert!(!is_shared::<Arc<Part<0>>>(with(|it| it.context::<Order>().is_some()), |it| it));
}

#[test]
fn a_thousand_contexts_each_find_their_own_object_again() {
    let reading = Registration::factory(|it| Ok(Arc::new(it.context::<Order>().unwrap().0)));
    let request = child_of(&Container::builder().add(reading.scoped()).build().unwrap());
    let handles: Vec<_> = (0..1_000).map(|number| request.with_context(Order(number))).collect();
    let first: Vec<_> = handles.iter().map(|handle| handle.get::<u32>().unwrap()).collect();
    assert!(first.iter().map(|number| **number).eq(0..1_000));
    assert!(handles.iter().zip(&first).all(|(handle, first)| Arc::ptr_eq(first, &handle.get().unwrap())));
}

fn assert_second_context_does_not_wait<K: Send + Sync + 'static>(wiring: Builder) {
    let request = child_of(&wiring.build().unwrap());
    let (first, second) = (request.with_context(Order(1)), request.with_context(Order(2)));
    let _slow = Task::stalled(first.get_async::<K>());
    Task::new(second.get_async::<K>()).finish().unwrap();
}

#[test]
fn a_slow_object_holds_up_no_other_context_once_it_has_read_its_own() {
    let quote = Registration::factory_async(|it| {
        Box::pin(async move {
            if it.context::<Order>().unwrap().0 == 1 {
                std::future::pending::<()>().await;
            }
            Ok(Arc::new(Part::<0>))
        })
    });
    let invoice = Registration::from_fn(|_: Arc<Part<0>>| Arc::new(Part::<1>));
    assert_second_context_does_not_wait::<Part<1>>(
        Container::builder().add(quote.scoped()).add(invoice.scoped()),
    );
}

#[injectable(scoped, manual, id = Declaring)]
fn declaring(_slow: Arc<Part<0>>, #[inject(context)] _order: Arc<Order>) -> Part<1> {
    Part
}

#[test]
fn a_slow_object_holds_up_no_other_context_if_it_declares_the_context() {
    let calls = std::sync::atomic::AtomicUsize::new(0);
    let slow_at_first = Registration::from_fn_async(move || {
        let is_first = calls.fetch_add(1, std::sync::atomic::Ordering::Relaxed) == 0;
        async move {
            if is_first {
                std::future::pending::<()>().await;
            }
            Arc::new(Part::<0>)
        }
    });
    assert_second_context_does_not_wait::<Part<1>>(
        Container::builder().add(slow_at_first).register::<Declaring>(),
    );
}

#[test]
fn objects_that_need_each_other_under_different_contexts_are_no_cycle() {
    fn needs_other_under<const OWN: usize, const OTHER: usize>(
        order: u32,
        gate: &Gate,
    ) -> Registration<Part<OWN>> {
        let gate = gate.clone();
        let factory = Registration::factory_async(move |it| {
            let gate = gate.clone();
            Box::pin(async move {
                gate.pass().await;
                if it.context::<Order>().unwrap().0 == order {
                    it.get_async::<Part<OTHER>>().await?;
                }
                Ok(Arc::new(Part))
            })
        });
        factory.scoped()
    }
    let gate = Gate::default();
    let app = Container::builder()
        .add(needs_other_under::<0, 1>(1, &gate))
        .add(needs_other_under::<1, 0>(2, &gate));
    let request = child_of(&app.build().unwrap());
    let (first, second) = (request.with_context(Order(1)), request.with_context(Order(2)));
    let (mut a, b) =
        (Task::stalled(first.get_async::<Part<0>>()), Task::stalled(second.get_async::<Part<1>>()));
    gate.open();
    assert!(a.run().is_none());
    b.finish().unwrap();
    a.finish().unwrap();
}

#[test]
fn a_handle_that_a_singletons_factory_made_cannot_reach_request_state() {
    let holder = Registration::factory(|it| Ok(Arc::new(it.call(|lazy: Lazy<Part<0>>| lazy)?)));
    let tenant =
        Container::empty().child().add(part::<0>().scoped()).add(holder.singleton()).build().unwrap();
    assert_eq!(error_of(tenant.get::<Lazy<Part<0>>>().unwrap().get()).kind(), ErrorKind::Captive);
}

#[test]
fn a_handle_to_instances_that_a_child_was_given_does_not_vary() {
    let given = |child: Builder| (0..4_u8).fold(child, Builder::instance);
    let wiring = || Container::builder().input::<u8>();
    assert!(is_shared::<Vec<Supplier<u8>>>(wiring(), given));
    assert!(is_shared::<Provider<u8>>(wiring(), given));
    assert!(is_shared::<Lazy<u8>>(wiring(), given));
}

#[test]
fn the_predicate_of_a_hooked_wrapper_makes_its_user_vary_only_by_reading_the_context() {
    for reads_context in [false, true] {
        let wrapper = Registration::from_fn(|container::Inner(inner): container::Inner<Part<0>>| inner)
            .decorates::<Part<0>>(|it| it)
            .when(move |resolver| Ok(!reads_context || resolver.context::<Order>().is_some()))
            .close(Log::default().hook("wrapper"));
        let wiring = Container::builder().add(part::<0>()).add(wrapper);
        assert_eq!(is_shared::<Arc<Part<0>>>(wiring, |child| child), !reads_context);
    }
}
