//! Looking at records that may still be open.

use crate::{Stop, Transient, Value, Vm, sym};

builtins! {
    "open_record.is"(vm, value) {
        if as_open(value).is_some() {
            return Ok(sym::TRUE);
        }
        let value = vm.determined(value)?;
        Ok(Value::bool(value.is_symbol() || vm.shapes.of(value).is_some()))
    }
    "open_record.has_label"(vm, record) {
        match record.follow().as_transient() {
            Some(variable) => Ok(Value::bool(variable.open_label().is_some())),
            None => features(vm, record).map(|_| sym::TRUE),
        }
    }
    "open_record.features"(vm, record) {
        let features = features(vm, record)?;
        vm.reserve(2 * features.len())?;
        Ok(vm.list(&features))
    }
    "open_record.field"(vm, record, feature) {
        let feature = vm.feature(feature)?;
        if let Some(field) = vm.field(record.follow(), feature) {
            return Ok(field);
        }
        let field = vm.new_variable();
        vm.tell_field(record, feature, field).map(|()| field)
    }
    "open_record.tell_width"(vm, record, width) {
        let width = vm.expect("a width", width, |width| usize::try_from(width.as_int()?).ok())?;
        let wanted = vm.record_with_form(None, Some(width));
        vm.unify(record, wanted).map(|()| sym::UNIT)
    }
    // Waits until the record is closed or has more than `count` features, or `stop` is bound.
    "open_record.await_more"(vm, record, count, stop) {
        let count = vm.expect_length(count)?;
        let unchanged = as_open(record).filter(|&open| vm.open_fields(open).len() <= count);
        let (Some(record), Some(stop)) = (unchanged, stop.follow().as_transient()) else {
            return Ok(sym::UNIT);
        };
        vm.awaited.extend([record, stop]);
        Err(vm.wait_for_awaited())
    }
}

fn as_open(value: Value) -> Option<Transient> {
    value.follow().as_transient().filter(|variable| variable.is_constrained())
}

/// Those that are known so far, in order.
fn features(vm: &mut Vm, record: Value) -> Result<Vec<Value>, Stop> {
    if let Some(open) = as_open(record) {
        return Ok(vm.open_fields(open).into_iter().map(|field| field.0).collect());
    }
    let record = record.follow();
    match vm.shapes.of(record) {
        Some((_, arity)) => Ok(vm.shapes[arity].features.to_vec()),
        None if record.is_symbol() => Ok(Vec::new()),
        None => Err(vm.unexpected("record", record)),
    }
}
