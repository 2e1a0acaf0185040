//! Names, and records whose features are values.

use crate::{Kind, Stop, Value, Vm, sym};

builtins! {
    "name.new"(vm, spelling) {
        let spelling = String::from_utf8_lossy(vm.expect_string(spelling)?);
        Ok(vm.symbols.fresh_name(&spelling))
    }
    "record.make"(vm, label, features, values) {
        let label = vm.expect("a label", label, |label| label.is_symbol().then_some(label))?;
        if let Some(record) = vm.record_like_earlier(label, features, values) {
            return Ok(record);
        }
        let (written, features, values) = (features, vm.expect_list(features)?, vm.expect_list(values)?);
        let is_tuple = features.iter().zip(1..).all(|(&feature, place)| feature == Value::int(place));
        if is_tuple && !values.is_empty() && values.len() == features.len() {
            return vm.tuple(label, &values);
        }
        let pairs = features.into_iter().zip(values);
        let fields = pairs.map(|(feature, value)| Ok((vm.feature(feature)?, value)));
        let fields = fields.collect::<Result<_, _>>()?;
        vm.record(label, fields).inspect(|&record| vm.remember_shape(label, written, record))
    }
    "record.relabel"(vm, label, record) {
        let label = vm.expect("a label", label, |label| label.is_symbol().then_some(label))?;
        let record = vm.expect("a record", record, |record| record.as_kind(Kind::Record))?;
        vm.relabel(label, record)
    }
    "record.from_pairs"(vm, pairs) {
        let pairs = vm.expect_list(pairs)?.into_iter();
        let fields = pairs.map(|pair| feature_and_value(vm, pair)).collect::<Result<_, _>>()?;
        vm.record(sym::TUPLE, fields)
    }
    "record.tell_field"(vm, record, feature, value) {
        vm.tell_field(record, feature, value).map(|()| sym::UNIT)
    }
    "record.tell_width"(vm, record, width) {
        let positive = |width: Value| usize::try_from(width.as_int()?).ok().filter(|&width| width > 0);
        let width = vm.expect("a positive width", width, positive)?;
        // With its last field the record must get a label, so the width comes with one.
        let wanted = vm.record_with_form(Some(sym::TUPLE), Some(width));
        vm.unify(record, wanted).map(|()| sym::UNIT)
    }
    "record.select"(vm, record, feature) {
        let (record, feature) = (record.follow(), vm.feature(feature)?);
        vm.field(record, feature).ok_or_else(|| {
            let expected = format!("a record with the feature {}", vm.show_briefly(feature));
            vm.unexpected(&expected, record)
        })
    }
}

pub(super) fn feature_and_value(vm: &mut Vm, pair: Value) -> Result<(Value, Value), Stop> {
    let header = vm.tuple_header(2)?;
    let is_pair = |value: Value| value.as_object().filter(|pair| pair.header() == header);
    let pair = vm.expect("a pair of a feature and a value", pair, is_pair)?;
    Ok((vm.feature(pair.get(0))?, pair.get(1)))
}
