//! Finding a field by its feature, through caches that also tell the JIT what a site has met.

use std::cell::Cell;

use ozvm_bytecode::Instr;
use ozvm_runtime::{Kind, Object, Seen, Site, Value, Vm};

use crate::op::Offset;
use crate::quicken::offset;

/// Where the first shape that an operation has met has the operation's feature. The site holds that
/// header too, which keeps it from being used for another shape.
#[derive(Default)]
pub struct ShapeCache {
    /// The half of the header that identifies it, which is never zero.
    id: Cell<u32>,
    position: Cell<u32>,
}

impl ShapeCache {
    #[inline(always)]
    fn cached_position(&self, record: Value) -> Option<usize> {
        let is_cached = record.as_object()?.header().bits() as u32 == self.id.get();
        is_cached.then(|| self.position.get() as usize)
    }

    #[inline(always)]
    pub fn hit(&self, record: Value) -> Option<Value> {
        let position = self.cached_position(record)?;
        // SAFETY: the records with this id have a field at this position.
        Some(unsafe { record.field_unchecked(position as u32) })
    }

    #[inline]
    fn fill(&self, site: &Site) {
        if self.id.get() == 0
            && let Some((header, position)) = site.only_shape()
        {
            self.id.set(header.bits() as u32);
            self.position.set(position);
        }
    }

    /// [`position`], for a constant key.
    #[inline(always)]
    pub fn position(&self, vm: &Vm, site: &Site, record: Value, key: Value) -> Option<usize> {
        self.cached_position(record).or_else(|| self.miss(vm, site, record, key))
    }

    /// The same for a key that may change. `cached` is the one that the cache is for.
    #[inline(always)]
    pub fn position_of_any(
        &self,
        cached: &Cell<Value>,
        vm: &Vm,
        site: &Site,
        record: Value,
        key: Value,
    ) -> Option<usize> {
        if self.id.get() == 0 {
            cached.set(key);
        }
        let position = self.cached_position(record).filter(|_| key == cached.get());
        position.or_else(|| self.miss(vm, site, record, key))
    }

    /// [`member`], for a constant key.
    #[inline(always)]
    pub fn member(&self, vm: &Vm, site: &Site, record: Value, key: Value) -> Option<Value> {
        self.hit(record).or_else(|| field(record, self.miss(vm, site, record, key)?))
    }

    #[inline(never)]
    fn miss(&self, vm: &Vm, site: &Site, record: Value, key: Value) -> Option<usize> {
        let found = position(vm, site, record, key)??;
        self.fill(site);
        Some(found)
    }

    /// The rest of a `Field` on a determined value: the field, or the way to `missing`.
    #[inline(never)]
    pub fn select(
        &self,
        vm: &Vm,
        site: &Site,
        record: Value,
        feature: Value,
    ) -> Result<Value, Offset> {
        let field = vm.cached_field(site, record, feature);
        match (field, site.instr()) {
            (Some(field), _) => {
                self.fill(site);
                Ok(field)
            }
            (None, Instr::Field { missing, .. }) => Err(offset(site, missing)),
            _ => unreachable!("only a `Field` selects"),
        }
    }
}

/// Where a record or literal has a field, if it has one. `None` for any other operands.
#[inline(always)]
pub fn position(vm: &Vm, site: &Site, record: Value, key: Value) -> Option<Option<usize>> {
    if !is_plain_feature(key) {
        return None;
    }
    let position = match record.as_kind(Kind::Record).map(Object::header) {
        Some(header) => {
            vm.position_in(header, key).inspect(|&position| site.meet_shape(header, position))
        }
        None if record.is_symbol() => None,
        None => return None,
    };
    if position.is_none() {
        site.see(Seen::ABSENT);
    }
    Some(position)
}

#[inline(always)]
pub fn field(record: Value, position: usize) -> Option<Value> {
    Some(record.as_object()?.get(position))
}

/// The field at [`position`].
#[inline(always)]
pub fn member(vm: &Vm, site: &Site, record: Value, key: Value) -> Option<Option<Value>> {
    Some(position(vm, site, record, key)?.and_then(|position| field(record, position)))
}

/// Whether it can be looked up by its word, which a big integer cannot.
#[inline(always)]
pub fn is_plain_feature(key: Value) -> bool {
    key.is_symbol() || key.is_int()
}
