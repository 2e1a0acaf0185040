//! Objects, ports, locks and weak dictionaries. Where there are two results, they are a list cell.

use std::time::{SystemTime, UNIX_EPOCH};

use crate::oz::Entity;
use crate::transient::TransientKind;
use crate::{Value, sym};

builtins! {
    "object.new"(vm, class) { vm.new_object(class) }
    "object.class"(vm, object) { Ok(vm.expect_entity(Entity::Object, object)?.get(Entity::CLASS)) }
    "object.lock"(vm, object) {
        let lock = vm.expect_entity(Entity::Object, object)?.get(Entity::LOCK);
        if lock == sym::UNIT { Err(vm.raise_oz("error", "object", "locking", &[object])) } else { Ok(lock) }
    }
    "class.method"(vm, class, message) { Ok(vm.method(class, message)?.unwrap_or(sym::UNIT)) }

    "port.new"(vm) {
        let (port, stream) = vm.new_port();
        Ok(vm.cons(port, stream))
    }
    "port.send"(vm, port, message) {
        let port = vm.expect_entity(Entity::Port, port)?;
        vm.send(port, message).map(|()| sym::UNIT)
    }
    "port.new_reply"(vm, port) {
        let home = vm.expect_entity(Entity::Port, port)?.get(Entity::HOME);
        Ok(vm.new_transient(TransientKind::Free, home, Value::HOLE).value())
    }

    "lock.new"(vm) { Ok(vm.new_lock()) }
    "lock.is_owned"(vm, lock) { vm.expect_lock(lock).map(|lock| Value::bool(vm.owns_lock(lock))) }
    "lock.request"(vm, lock) { vm.expect_lock(lock).map(|lock| vm.request_lock(lock)) }
    "lock.release"(vm, lock) { vm.expect_lock(lock).map(|lock| vm.release_lock(lock)).map(|()| sym::UNIT) }

    "weak.new"(vm) {
        let (weak, stream) = vm.new_weak_dictionary();
        Ok(vm.cons(weak, stream))
    }
    "weak.entries_to_change"(vm, weak) { vm.weak_entries_to_change(weak) }
    "weak.cond_exchange"(vm, weak, key, default, value) {
        let key = vm.feature(key)?;
        Ok(vm.weak_put(weak, key, value)?.unwrap_or(default))
    }
    "weak.close"(vm, weak) { vm.close_weak_stream(weak).map(|()| sym::UNIT) }
    "system.collect"(vm) { vm.collect_now().map(|()| sym::UNIT) }

    "time.seconds"(vm) {
        let since_epoch = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
        Ok(vm.int(since_epoch.as_secs() as i64))
    }
}
