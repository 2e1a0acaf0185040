//! Interned arities and shapes, so that one comparison of headers decides whether two records
//! have the same label and features.

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::data::lookup::Lookups;
use crate::data::table::{Marks, Table, tighten};
use crate::{Header, Kind, Value, sym};

/// The sorted features of a record.
pub(crate) struct Arity {
    pub features: Features,
    /// Whether the features are `1..=n`.
    pub is_tuple: bool,
    /// Empty for tuples and for arities that are quicker to search.
    positions: FxHashMap<Value, u32>,
}

/// The start of a shared list. Tuples share the integers, so that a new width takes no memory.
#[derive(Clone)]
pub(crate) struct Features {
    all: Rc<[Value]>,
    len: usize,
}

impl std::ops::Deref for Features {
    type Target = [Value];

    #[inline]
    fn deref(&self) -> &[Value] {
        &self.all[..self.len]
    }
}

const WIDEST_SEARCHED: usize = 8;

impl Arity {
    fn bytes(&self) -> usize {
        let features = if self.is_tuple { 0 } else { self.features.len() };
        160 + 8 * features + 20 * self.positions.capacity()
    }

    /// The features that a program can see.
    pub fn visible(&self) -> Vec<Value> {
        self.features.iter().copied().filter(|&feature| feature != sym::INSTANCE).collect()
    }

    #[inline]
    pub fn position(&self, feature: Value) -> Option<usize> {
        if self.is_tuple {
            let position = usize::try_from(feature.as_int()? - 1).ok()?;
            (position < self.features.len()).then_some(position)
        } else if self.features.len() <= WIDEST_SEARCHED {
            self.features.iter().position(|&known| known == feature)
        } else {
            self.positions.get(&feature).map(|&position| position as usize)
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct ArityId(u32);

#[derive(Default)]
pub(crate) struct Shapes {
    arities: Table<Arity>,
    arity_ids: FxHashMap<Rc<[Value]>, ArityId>,
    tuple_arities: FxHashMap<usize, ArityId>,
    /// From 1 up, for the widest tuple so far.
    integers: Rc<[Value]>,
    shapes: Table<(Value, ArityId)>,
    headers: FxHashMap<(Value, ArityId), Header>,
    pub lookups: OnceCell<Box<Lookups>>,
    /// About how much memory all this takes.
    pub bytes: usize,
}

/// The shapes and arities that a census has met.
pub(crate) struct ShapeMarks {
    shapes: Marks,
    arities: Marks,
}

const SHAPE_BYTES: usize = 80;

fn index(header: Header) -> usize {
    (header.id() & !Header::NOT_TUPLE) as usize
}

impl Shapes {
    /// The arity of list cells, which have no header.
    pub const PAIR: ArityId = ArityId(0);
    const COMMON_TUPLES: usize = 16;

    pub fn new() -> Shapes {
        let mut shapes = Shapes::default();
        for width in 2..=Shapes::COMMON_TUPLES {
            let arity = shapes.tuple_arity(width);
            shapes.header(sym::TUPLE, arity);
        }
        shapes
    }

    /// `features` must be sorted and distinct.
    pub fn arity(&mut self, features: &[Value]) -> ArityId {
        if features.iter().zip(1..).all(|(&feature, n)| feature == Value::int(n)) {
            return self.tuple_arity(features.len());
        }
        if let Some(&id) = self.arity_ids.get(features) {
            return id;
        }
        let mut positions = FxHashMap::default();
        if features.len() > WIDEST_SEARCHED {
            positions.extend(features.iter().copied().zip(0..));
        }
        let all: Rc<[Value]> = features.into();
        let features = Features { all: all.clone(), len: all.len() };
        let id = self.add_arity(Arity { features, is_tuple: false, positions });
        self.arity_ids.insert(all, id);
        id
    }

    fn add_arity(&mut self, arity: Arity) -> ArityId {
        self.bytes += arity.bytes();
        ArityId(self.arities.insert(arity) as u32)
    }

    pub fn tuple_arity(&mut self, width: usize) -> ArityId {
        if let Some(&id) = self.tuple_arities.get(&width) {
            return id;
        }
        if self.integers.len() < width {
            let count = width.max(2 * self.integers.len());
            self.count_integers(count);
        }
        let features = Features { all: self.integers.clone(), len: width };
        let id =
            self.add_arity(Arity { features, is_tuple: true, positions: FxHashMap::default() });
        self.tuple_arities.insert(width, id);
        id
    }

    /// `None` when a header has no room for another shape.
    pub fn header(&mut self, label: Value, arity: ArityId) -> Option<Header> {
        if let Some(&header) = self.headers.get(&(label, arity)) {
            return Some(header);
        }
        if self.shapes.next_index() >= Header::NOT_TUPLE as usize {
            return None;
        }
        let id = self.shapes.insert((label, arity)) as u32;
        let id = if self[arity].is_tuple { id } else { id | Header::NOT_TUPLE };
        let header = Header::new(Kind::Record, id, self[arity].features.len());
        self.headers.insert((label, arity), header);
        self.bytes += SHAPE_BYTES;
        Some(header)
    }

    fn count_integers(&mut self, count: usize) {
        self.bytes = self.bytes + 8 * count - 8 * self.integers.len();
        self.integers = (1..=count as i64).map(Value::int).collect();
    }

    pub fn marks(&self) -> ShapeMarks {
        let common = Shapes::COMMON_TUPLES - 1;
        ShapeMarks { shapes: self.shapes.marks(common), arities: self.arities.marks(common) }
    }

    /// Marks the shape of a record, and gives those of its label and features that may be new.
    #[inline]
    pub fn mark(&self, marks: &mut ShapeMarks, header: Header, mut tag: impl FnMut(Value)) {
        if marks.shapes.set(index(header)) {
            let (label, arity) = self.of_header(header);
            tag(label);
            if marks.arities.set(arity.0 as usize) && !self[arity].is_tuple {
                self[arity].features.iter().copied().for_each(tag);
            }
        }
    }

    /// Frees what has no mark. Its headers will be used again, for any shape.
    pub fn sweep(&mut self, marks: &ShapeMarks) {
        self.lookups
            .get()
            .into_iter()
            .flat_map(|all| all.iter())
            .for_each(|lookup| lookup.header.set(0));
        self.shapes.sweep(&marks.shapes, |_, shape| {
            self.bytes -= SHAPE_BYTES;
            self.headers.remove(&shape);
        });
        self.arities.sweep(&marks.arities, |_, arity| {
            self.bytes -= arity.bytes();
            match arity.is_tuple {
                true => self.tuple_arities.remove(&arity.features.len()),
                false => self.arity_ids.remove(&arity.features[..]),
            };
        });
        let widest = self.tuple_arities.keys().copied().max().unwrap_or(0);
        if self.integers.len() > 4 * widest {
            self.count_integers(widest);
        }
        for id in self.tuple_arities.values() {
            self.arities[id.0 as usize].features.all = self.integers.clone();
        }
        tighten(&mut self.headers);
        tighten(&mut self.arity_ids);
        tighten(&mut self.tuple_arities);
    }

    /// Whether this is the header of a shape that has not been freed.
    pub fn has(&self, header: Header) -> bool {
        self.shapes.get(index(header)).and_then(|shape| self.headers.get(shape)) == Some(&header)
    }

    /// The header of `label(_, ..., _)`.
    #[inline]
    pub fn tuple_header(&mut self, label: Value, width: usize) -> Option<Header> {
        if label == sym::TUPLE && (2..=Shapes::COMMON_TUPLES).contains(&width) {
            return Some(Header::new(Kind::Record, width as u32 - 2, width));
        }
        let arity = self.tuple_arity(width);
        self.header(label, arity)
    }

    /// The label and arity of a list cell or record.
    #[inline]
    pub fn of(&self, value: Value) -> Option<(Value, ArityId)> {
        if value.as_cons().is_some() {
            return Some((sym::CONS, Shapes::PAIR));
        }
        Some(self.of_header(value.as_kind(Kind::Record)?.header()))
    }

    /// Every label, and every feature that is not a tuple's.
    pub fn tags(&self) -> impl Iterator<Item = Value> {
        let features = self
            .arities
            .iter()
            .filter(|arity| !arity.is_tuple)
            .flat_map(|arity| arity.features.iter().copied());
        self.shapes.iter().map(|shape| shape.0).chain(features)
    }

    #[inline]
    pub fn of_header(&self, header: Header) -> (Value, ArityId) {
        self.shapes[index(header)]
    }
}

impl std::ops::Index<ArityId> for Shapes {
    type Output = Arity;

    fn index(&self, id: ArityId) -> &Arity {
        &self.arities[id.0 as usize]
    }
}
