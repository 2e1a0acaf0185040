//! Making records whose label or features are known only at run time, and selecting fields.

use crate::data::shape::Shapes;
use crate::layout::CLOSURE_CAPTURES;
use crate::{Dialect, Halt, Header, Kind, Object, Seen, Site, Stop, SymbolKind, Value, Vm, sym};

impl Vm {
    /// The header of the plain tuples of this width.
    pub fn tuple_header(&mut self, width: usize) -> Result<Header, Stop> {
        self.labelled_header(sym::TUPLE, width)
    }

    /// The header of `label(_, ..., _)`.
    #[inline]
    pub(crate) fn labelled_header(&mut self, label: Value, width: usize) -> Result<Header, Stop> {
        self.shapes.tuple_header(label, width).ok_or_else(|| self.too_many_shapes())
    }

    #[cold]
    pub(crate) fn too_many_shapes(&mut self) -> Stop {
        self.halt(Halt::Limit("more than 8,388,608 different labels and arities of records"))
    }

    /// `label(fields)`, for a symbol and at least one field.
    #[inline]
    pub fn tuple(&mut self, label: Value, fields: &[Value]) -> Result<Value, Stop> {
        if let (sym::CONS, &[head, tail]) = (label, fields) {
            return Ok(self.cons(head, tail));
        }
        let header = self.labelled_header(label, fields.len())?;
        Ok(self.object(header, |index| fields[index]))
    }

    /// A record from a symbol and pairs of a determined feature and a value, in any order. Without
    /// fields it is the label, or in ML `()` for the label of tuples.
    pub fn record(&mut self, label: Value, mut fields: Vec<(Value, Value)>) -> Result<Value, Stop> {
        fields.sort_unstable_by(|a, b| self.symbols.compare_features(a.0, b.0));
        if let Some(pair) = fields.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            if self.dialect == Dialect::Oz {
                let pairs = fields
                    .iter()
                    .map(|&(feature, value)| self.tuple(sym::TUPLE, &[feature, value]));
                let pairs = pairs.collect::<Result<Vec<_>, _>>()?;
                let pairs = self.list(&pairs);
                return Err(self.raise_kernel("recordConstruction", &[label, pairs]));
            }
            let feature = self.show_briefly(pair[0].0);
            return Err(self.raise_type(&format!("a record has the feature {feature} twice")));
        }
        if fields.is_empty() {
            return Ok(if label == sym::TUPLE && self.dialect == Dialect::Ml {
                sym::UNIT
            } else {
                label
            });
        }
        let features: Vec<Value> = fields.iter().map(|field| field.0).collect();
        let arity = self.shapes.arity(&features);
        if (label, arity) == (sym::CONS, Shapes::PAIR) {
            return Ok(self.cons(fields[0].1, fields[1].1));
        }
        let header = self.shapes.header(label, arity).ok_or_else(|| self.too_many_shapes())?;
        Ok(self.object(header, |index| fields[index].1))
    }

    /// The value as a feature: a symbol or an interned integer.
    #[inline]
    pub(crate) fn feature(&mut self, value: Value) -> Result<Value, Stop> {
        let value = value.follow();
        if value.is_int() || value.is_symbol() {
            return Ok(value);
        }
        self.big_feature(value)
    }

    #[cold]
    fn big_feature(&mut self, value: Value) -> Result<Value, Stop> {
        let n = self.expect("a feature (an integer, atom or name)", value, Value::as_integer)?;
        self.check_tables();
        Ok(self.symbols.intern_integer(&n))
    }

    /// The field of a value that has been followed, if it is a record, open or not, that has it.
    #[inline]
    pub fn field(&self, record: Value, feature: Value) -> Option<Value> {
        if let Some(record) = record.as_kind(Kind::Record) {
            return self.position_in(record.header(), feature).map(|position| record.get(position));
        }
        match record.as_cons() {
            Some(cell) => Some(cell.slots().get(tuple_position(feature)?)?.get()),
            None => record.as_transient()?.open_field(feature),
        }
    }

    /// [`Vm::field_position`], through the machine's cache.
    #[inline]
    pub fn position_in(&self, header: Header, feature: Value) -> Option<usize> {
        if header.id() & Header::NOT_TUPLE == 0 && self.dialect == Dialect::Oz {
            return tuple_position(feature).filter(|&position| position < header.payload_words());
        }
        self.look_up(header, feature).as_int().map(|position| position as usize)
    }

    /// The label of a value that has been followed, if it is a record or a literal.
    #[inline]
    pub fn label_of(&self, value: Value) -> Option<Value> {
        self.shapes.of(value).map(|(label, _)| label).or(value.is_symbol().then_some(value))
    }

    /// The label and the features of the records with this header.
    pub fn tags_of(&self, header: Header) -> (Value, &[Value]) {
        let (label, arity) = self.shapes.of_header(header);
        (label, &self.shapes[arity].features)
    }

    /// A record with the fields of another, and a symbol for its label.
    #[inline]
    pub fn relabel(&mut self, label: Value, record: Object) -> Result<Value, Stop> {
        if label == sym::CONS && self.shapes.of_header(record.header()).1 == Shapes::PAIR {
            return Ok(self.cons(record.get(0), record.get(1)));
        }
        let header =
            self.relabelled(record.header(), label).ok_or_else(|| self.too_many_shapes())?;
        Ok(self.object(header, |index| record.get(index)))
    }

    /// In L, only a pattern with the name can look into a tuple that has a name for its label.
    fn seals(&self, label: Value) -> bool {
        self.dialect == Dialect::Ml && self.symbols.kind(label) == SymbolKind::Name
    }

    /// Where the records with this header have a feature.
    pub fn field_position(&self, header: Header, feature: Value) -> Option<usize> {
        let (label, arity) = self.shapes.of_header(header);
        self.shapes[arity].position(feature).filter(|_| !self.seals(label))
    }

    /// [`Vm::field`], through the inline cache of a `Field` instruction.
    #[inline]
    pub fn cached_field(&self, site: &Site, record: Value, feature: Value) -> Option<Value> {
        let Some(object) = record.as_kind(Kind::Record) else {
            let field = self.field(record, feature);
            site.see(match field {
                Some(_) if record.as_cons().is_some() => Seen::LIST,
                None if record.as_kind(Kind::Entity).is_some() => Seen::CHUNK,
                _ => Seen::MANY,
            });
            return field;
        };
        if site.seen().any_of(Seen::MANY) {
            return self.field(record, feature);
        }
        let header = object.header();
        let place =
            site.fields().iter().find(|entry| entry.get().is_none_or(|known| known.0 == header));
        if let Some((_, position)) = place.and_then(|entry| entry.get()) {
            return Some(object.get(position as usize));
        }
        let Some(position) = self.field_position(header, feature) else {
            site.see(Seen::MANY);
            return None;
        };
        match place {
            Some(free) => free.set(Some((header, position as u32))),
            None => site.see(Seen::MANY),
        }
        Some(object.get(position))
    }

    pub fn list(&mut self, elements: &[Value]) -> Value {
        elements.iter().rfold(sym::NIL, |rest, &element| self.cons(element, rest))
    }

    /// The meaning of `FillHole`.
    #[inline(always)]
    pub fn fill_hole(&mut self, block: Value, value: Value) {
        if let Some(last) = block.fields().last() {
            debug_assert!(last.get() == Value::HOLE);
            self.store(last, value);
        }
    }

    /// The meaning of `SetCapture`.
    pub fn set_capture(&mut self, closure: Value, index: usize, value: Value) {
        if let Some(closure) = closure.as_kind(Kind::Closure) {
            self.store(&closure.slots()[CLOSURE_CAPTURES + index], value);
        }
    }
}

/// Where a tuple that is wide enough has this feature.
#[inline(always)]
fn tuple_position(feature: Value) -> Option<usize> {
    usize::try_from(feature.as_int()? - 1).ok()
}
