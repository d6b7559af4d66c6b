//! The faults that the random tests have found, as the smallest programs or as seeds.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use container::{Container, Error, ErrorKind, Injectable, Lazy, Provider, Registration, Result};

use crate::lookups::Case;
use crate::real::executor::block_on;
use crate::rebuilds::Series;
use crate::seeds::replay;

fn kind_of<T>(result: Result<T>) -> Option<ErrorKind> {
    result.err().as_ref().map(Error::kind)
}

#[test]
fn an_async_lookup_stops_at_a_missing_prop_as_a_sync_one_does() -> Result<()> {
    #[derive(Injectable)]
    #[injectable(manual)]
    struct Page(#[inject(prop)] usize, Arc<u8>);

    let calls = Arc::new(AtomicUsize::new(0));
    let counted = Arc::clone(&calls);
    let number = Registration::from_fn_async(move || {
        counted.fetch_add(1, Relaxed);
        async { Arc::new(1_u8) }
    });
    let app = Container::builder().register::<Page>().add(number).build()?;
    assert_eq!(kind_of(block_on(app.get_async::<Page>())), Some(ErrorKind::Prop));
    assert_eq!(calls.load(Relaxed), 0);

    let page = block_on(app.get_with_async::<Page>(container::props! { 0: 7 }))?;
    assert_eq!((page.0, *page.1), (7, 1));
    Ok(())
}

#[test]
fn a_handle_that_a_singletons_factory_makes_gives_no_scoped_object() -> Result<()> {
    type Handles = (Lazy<u8>, Provider<u8>);
    let holder = || {
        Registration::factory(|resolver| {
            Ok(resolver.call(|lazy: Lazy<u8>, provider: Provider<u8>| Arc::new((lazy, provider)))?)
        })
        .singleton()
    };
    let root =
        Container::builder().add(Registration::from_fn(|| Arc::new(1_u8)).scoped()).add(holder()).build()?;
    let tenant = root.child().add(holder()).build()?;
    for container in [root, tenant] {
        let handles = container.get::<Handles>()?;
        assert_eq!([kind_of(handles.0.get()), kind_of(handles.1.get())], [Some(ErrorKind::Captive); 2]);
    }
    Ok(())
}

#[test]
fn the_list_field_of_a_faked_registration_starts_nothing() -> Result<()> {
    let broken = Registration::try_from_fn(|| Err::<Arc<u8>, _>("no network")).singleton();
    let monitor = Registration::from_fn(|all: Vec<Arc<u8>>| Arc::new(all.len()));
    Container::builder().add(broken).instance(1_u8).add(monitor).instance(0_usize).build()?.start()
}

#[test]
fn a_registration_that_loses_to_an_async_predicate_rebuilds_nothing() -> Result<()> {
    let flag = Registration::from_fn_async(|| async { Arc::new(true) });
    let flagged = Registration::from_fn(|| Arc::new(1_u8)).when(|resolver| Ok(*resolver.get::<bool>()?));
    let reader = Registration::from_fn(|number: Arc<u8>| Arc::new(u16::from(*number))).singleton();
    let app = Container::builder().add(flag).add(flagged).add(reader).build()?;
    let before = block_on(app.get_async::<u16>())?;

    let next = app.rebuild().add(Registration::from_fn(|| Arc::new(2_u8))).build()?;
    assert!(Arc::ptr_eq(&before, &block_on(next.get_async::<u16>())?));
    Ok(())
}

#[test]
fn a_cached_empty_list_does_not_hide_an_input_from_a_singletons_supplier() {
    replay::<Series>(619);
}

#[test]
fn a_surplus_instance_leaves_the_old_position_to_the_first() {
    replay::<Series>(2185);
}

#[test]
fn a_child_starts_a_function_whose_trait_it_has_removed() {
    replay::<Series>(1279);
}

#[test]
fn a_prop_that_the_winner_lacks_does_not_stop_sharing() {
    replay::<Series>(718);
}

#[test]
fn a_wrapper_of_a_transient_leaves_the_newest_to_close_first() {
    replay::<Case>(1032);
}

#[test]
fn a_childs_singleton_closes_after_the_holder_of_its_scoped_user() {
    replay::<Case>(4859);
}

#[test]
fn a_handle_to_a_factory_makes_no_cycle_with_a_known_use() {
    replay::<Series>(1411);
}

#[test]
fn suppliers_of_a_childs_instances_can_be_held_by_a_scoped_object() {
    replay::<Case>(6231);
}

#[test]
fn a_child_that_hides_an_instance_starts_what_that_had_replaced() {
    replay::<Case>(8324);
    replay::<Series>(3017);
}

#[test]
fn a_cycle_through_a_singleton_may_be_refused_as_captive() {
    replay::<Case>(14776);
}

#[test]
fn an_input_behind_a_predicate_is_captive_only_at_the_lookup() {
    replay::<Case>(9447);
}

#[test]
fn an_async_lookup_builds_a_declared_need_that_cannot_be_lent() {
    replay::<Case>(5051);
}

#[test]
fn an_instance_can_be_switched_off_and_on_again() {
    replay::<Series>(3066);
}

#[test]
fn a_per_child_stops_using_a_target_that_a_reload_displaces() {
    replay::<Series>(4945);
}

#[test]
fn a_scoped_object_counts_as_using_only_the_singletons_of_its_child_that_it_looked_up() {
    [5989, 11306, 15402, 18545].into_iter().for_each(replay::<Case>);
}

#[test]
fn a_providers_holder_closes_before_what_props_lead_to() {
    replay::<Case>(16536);
}

#[test]
fn a_hooked_wrapper_with_a_predicate_leaves_its_user_shared() {
    replay::<Case>(52137);
}

#[test]
fn get_ref_does_not_repeat_a_failure_that_was_awaited() {
    replay::<Case>(50330);
    replay::<Series>(13156);
}

#[test]
fn a_child_that_displaces_a_winner_is_checked_with_the_next() {
    replay::<Case>(21707);
}

#[test]
fn a_lookup_with_empty_props_is_as_unchecked_as_a_plain_one() {
    replay::<Case>(24690);
    replay::<Case>(36252);
    replay::<Series>(9504);
}

#[test]
fn only_a_containers_own_registrations_have_a_loser_checked() {
    replay::<Case>(19123);
    replay::<Case>(30053);
    replay::<Series>(13245);
}

#[test]
fn an_instance_is_kept_while_a_switched_alternative_has_its_id() {
    replay::<Series>(9445);
}

#[test]
fn a_child_that_displaces_an_instance_is_checked_with_the_real_supplier() {
    replay::<Case>(21580);
}
