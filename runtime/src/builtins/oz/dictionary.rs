//! Oz's dictionaries. They list their entries in the order of features, so that output is stable.

use super::record::Field;
use crate::oz::Dictionary;
use crate::{Stop, Value, Vm, sym};

builtins! {
    "dictionary.new"(vm) { Ok(vm.new_dictionary()) }
    "dictionary.get" as "Dictionary.get"(vm, dictionary, key) {
        get(vm, dictionary, key)?.ok_or_else(|| vm.raise_kernel("dict", &[dictionary, key]))
    }
    "dictionary.cond_get" as "Dictionary.condGet"(vm, dictionary, key, default) {
        Ok(get(vm, dictionary, key)?.unwrap_or(default))
    }
    "dictionary.member" as "Dictionary.member"(vm, dictionary, key) {
        Ok(Value::bool(get(vm, dictionary, key)?.is_some()))
    }
    "dictionary.put" as "Dictionary.put"(vm, dictionary, key, value) {
        put(vm, dictionary, key, value).map(|_| sym::UNIT)
    }
    "dictionary.exchange" as "Dictionary.exchange"(vm, dictionary, key, value) {
        expect_dictionary(vm, dictionary)?;
        vm.dot_exchange(dictionary, key, value)
    }
    "dictionary.cond_exchange" as "Dictionary.condExchange"(vm, dictionary, key, default, value) {
        Ok(put(vm, dictionary, key, value)?.unwrap_or(default))
    }
    "dictionary.remove" as "Dictionary.remove"(vm, dictionary, key) {
        let (dictionary, key) = (expect_dictionary(vm, dictionary)?, vm.feature(key)?);
        vm.dictionary_remove(dictionary, key).map(|()| sym::UNIT)
    }
    "dictionary.remove_all" as "Dictionary.removeAll"(vm, dictionary) {
        let dictionary = expect_dictionary(vm, dictionary)?;
        vm.dictionary_clear(dictionary).map(|()| sym::UNIT)
    }
    "dictionary.is_empty" as "Dictionary.isEmpty"(vm, dictionary) {
        Ok(Value::bool(expect_dictionary(vm, dictionary)?.len() == 0))
    }
    "dictionary.keys" as "Dictionary.keys"(vm, dictionary) {
        sorted_entries(vm, dictionary).and_then(|entries| vm.list_of(&entries, |entry| entry.0))
    }
    "dictionary.items" as "Dictionary.items"(vm, dictionary) {
        sorted_entries(vm, dictionary).and_then(|entries| vm.list_of(&entries, |entry| entry.1))
    }
    "dictionary.entries" as "Dictionary.entries"(vm, dictionary) {
        sorted_entries(vm, dictionary).and_then(|entries| vm.list_of_pairs(&entries))
    }
    "dictionary.clone" as "Dictionary.clone"(vm, dictionary) {
        let entries: Vec<Field> = expect_dictionary(vm, dictionary)?.entries().collect();
        vm.dictionary_of(&entries)
    }
    "dictionary.from_record" as "Record.toDictionary"(vm, record) {
        vm.expect_fields(record).and_then(|fields| vm.dictionary_of(&fields))
    }
    "dictionary.to_record" as "Dictionary.toRecord"(vm, label, dictionary) {
        let (label, dictionary) = (vm.expect_literal(label)?, expect_dictionary(vm, dictionary)?);
        vm.reserve(dictionary.len())?;
        vm.record(label, dictionary.entries().collect())
    }
}

#[inline]
fn expect_dictionary(vm: &mut Vm, operand: Value) -> Result<Dictionary, Stop> {
    vm.expect("dictionary", operand, Dictionary::of)
}

#[inline]
fn get(vm: &mut Vm, dictionary: Value, key: Value) -> Result<Option<Value>, Stop> {
    Ok(expect_dictionary(vm, dictionary)?.get(vm.feature(key)?))
}

#[inline]
fn put(vm: &mut Vm, dictionary: Value, key: Value, value: Value) -> Result<Option<Value>, Stop> {
    let (dictionary, key) = (expect_dictionary(vm, dictionary)?, vm.feature(key)?);
    vm.dictionary_put(dictionary, key, value)
}

fn sorted_entries(vm: &mut Vm, dictionary: Value) -> Result<Vec<Field>, Stop> {
    let mut entries: Vec<Field> = expect_dictionary(vm, dictionary)?.entries().collect();
    entries.sort_unstable_by(|a, b| vm.symbols.compare_features(a.0, b.0));
    Ok(entries)
}
