//! Writing a graph, breadth first.

use ozvm_bytecode::wire::Writer;
use rustc_hash::FxHashMap;

use super::layout::{Body, CLASS_PARTS, Code, Literal, Node, Ref, Shape};
use super::refusal::Origin;
use super::slice::Slice;
use super::{Envelope, Failure};
use crate::layout::{CLOSURE_CAPTURES, TRANSIENT_ATTRIBUTE};
use crate::oz::{Bits, LibraryPath};
use crate::transient::TransientKind;
use crate::value::BlockMap;
use crate::{Entity, Header, Kind, Module, Object, Proc, SymbolKind, Value, View, Vm, sym};

pub(super) struct Packer<'a> {
    pub vm: &'a mut Vm,
    /// Each node's value, and how it was first reached.
    pub nodes: Vec<(Value, Origin)>,
    references: BlockMap<usize>,
    literals: Vec<Literal>,
    literal_ids: FxHashMap<Value, u32>,
    shapes: Vec<Shape>,
    shape_ids: FxHashMap<Header, usize>,
    /// Each with the references of its globals so far.
    pub slices: Vec<(Slice, Vec<Option<Ref>>)>,
    slice_ids: FxHashMap<*const Module, usize>,
    /// Worked out when it is first needed.
    library: Option<FxHashMap<Value, LibraryPath>>,
    out: Writer,
}

impl Vm {
    /// The pickle of a value and, for a compiled program, of its top level. It may have to wait for a
    /// future that is computed by need.
    pub fn pack(&mut self, value: Value, main: Option<Value>) -> Result<Vec<u8>, Failure> {
        self.expect_top_level("pickle")?;
        let mut packer = Packer {
            vm: self,
            nodes: Vec::new(),
            references: BlockMap::default(),
            literals: Vec::new(),
            literal_ids: FxHashMap::default(),
            shapes: Vec::new(),
            shape_ids: FxHashMap::default(),
            slices: Vec::new(),
            slice_ids: FxHashMap::default(),
            library: None,
            out: Writer::default(),
        };
        let value = packer.reference(value, Origin::Root);
        let main = main.map(|main| packer.reference(main, Origin::Root));
        let mut done = 0;
        while done < packer.nodes.len() {
            packer.write_node(done)?;
            done += 1;
        }
        let bytes = packer.finish(value, main);
        self.check_tables();
        Ok(bytes)
    }
}

impl Packer<'_> {
    fn library_path(&mut self, value: Value) -> Option<&LibraryPath> {
        self.library.get_or_insert_with(|| self.vm.library_paths()).get(&value)
    }

    /// Of a symbol, an integer that is a feature, or what the library exports.
    fn literal(&mut self, value: Value) -> u32 {
        if let Some(&id) = self.literal_ids.get(&value) {
            return id;
        }
        let symbol = value
            .is_symbol()
            .then(|| (self.vm.symbols.kind(value), self.vm.symbols.text(value).to_owned()));
        let literal = match (value, symbol, value.as_integer()) {
            (sym::UNIT, ..) => Literal::Unit,
            (sym::TRUE | sym::FALSE, ..) => Literal::Bool(value == sym::TRUE),
            (_, Some((SymbolKind::Atom, text)), _) => Literal::Atom(text),
            (_, Some((SymbolKind::Constructor, text)), _) => Literal::Constructor(text),
            (.., Some(n)) => Literal::Int(n),
            (_, name, _) => match self.library_path(value).cloned() {
                Some((module, features)) => Literal::Library(module, features),
                None => {
                    let text = name.map(|(_, text)| text).unwrap_or_default();
                    Literal::Name(self.vm.identities.number_of(value), text)
                }
            },
        };
        self.literals.push(literal);
        *self.literal_ids.entry(value).or_insert(self.literals.len() as u32 - 1)
    }

    #[inline]
    fn reference(&mut self, value: Value, origin: Origin) -> Ref {
        let value = value.follow();
        match value.view() {
            View::Int(n) if Ref::INTS.contains(&n) => Ref::Int(n),
            View::Char(byte) => Ref::Char(byte),
            View::Symbol if value.is_symbol() => Ref::Literal(self.literal(value) as usize),
            View::Object(Kind::Closure | Kind::Entity, _) if self.library_path(value).is_some() => {
                Ref::Literal(self.literal(value) as usize)
            }
            _ => Ref::Node(*self.references.entry(value).or_insert_with(|| {
                self.nodes.push((value, origin));
                self.nodes.len() - 1
            })),
        }
    }

    fn shape(&mut self, header: Header) -> usize {
        if let Some(&id) = self.shape_ids.get(&header) {
            return id;
        }
        let (label, arity) = self.vm.shapes.of_header(header);
        let (label, arity) = (self.literal(label), &self.vm.shapes[arity]);
        let shape = match (arity.is_tuple, arity.features.clone()) {
            (true, features) => Shape::Tuple(label, features.len() as u32),
            (false, features) => {
                Shape::Record(label, features.iter().map(|&f| self.literal(f)).collect())
            }
        };
        self.shapes.push(shape);
        *self.shape_ids.entry(header).or_insert(self.shapes.len() - 1)
    }

    /// Adds the code of the closure that is node `from`, and the values of the globals that it reads.
    fn code(&mut self, proc: &'static Proc, from: u32) -> (usize, usize) {
        let code = *self.slice_ids.entry(proc.module).or_insert_with(|| {
            self.slices.push((Slice::of(proc.module), Vec::new()));
            self.slices.len() - 1
        });
        let number = self.slices[code].0.add(proc.id);
        while let (slice, known) = &self.slices[code]
            && let Some(global) = slice.globals.get(known.len())
        {
            let origin = Origin::Global { from, code: code as u32, global: known.len() as u32 };
            let is_own = slice.own_globals.contains(&(known.len() as u32));
            let reference =
                (!is_own).then_some(global.value).map(|value| self.reference(value, origin));
            self.slices[code].1.push(reference);
        }
        (code, number)
    }

    fn write_node(&mut self, index: usize) -> Result<(), Failure> {
        let value = self.nodes[index].0;
        let mut bits = Vec::new();
        let (node, parts) = match value.view() {
            View::Cons(cell) => (Node::Cons, cell.slots()),
            View::Int(n) => (Node::Int(n.into()), &[][..]),
            View::SmallWord(word) => (Node::Word(word), &[][..]),
            View::Transient(failed) if failed.kind() == TransientKind::Failed => {
                (Node::Failed, &failed.slots()[TRANSIENT_ATTRIBUTE..])
            }
            View::Object(kind, object) => match self.object(index, kind, object, &mut bits) {
                Some((node, first)) => (node, first.map_or(&[][..], |at| &object.slots()[at..])),
                None => return Err(self.refuse(index)),
            },
            _ => return Err(self.refuse(index)),
        };
        node.write(&mut self.out);
        for (part, slot) in parts.iter().zip(0..) {
            let reference = self.reference(part.get(), Origin::Part { from: index as u32, slot });
            self.out.put(&reference);
        }
        Ok(())
    }

    /// The node of a stateless object, and where its parts start if it can have any.
    fn object<'b>(
        &mut self,
        index: usize,
        kind: Kind,
        object: Object,
        bytes: &'b mut Vec<u8>,
    ) -> Option<(Node<'b>, Option<usize>)> {
        let (value, header) = (object.value(), object.header());
        let mut identity = || self.vm.identities.number_of(value);
        Some(match (kind, value.entity().map(|(entity, _)| entity)) {
            (Kind::Record, _) => (Node::Record { shape: self.shape(header) }, Some(0)),
            (Kind::Vector, _) => (Node::Vector { length: header.payload_words() }, Some(0)),
            (Kind::Real, _) => (Node::Real(value.as_real()?), None),
            (Kind::BigInt, _) => (Node::Int(value.as_integer()?), None),
            (Kind::Word, _) => (Node::Word(value.as_word()?), None),
            (Kind::String, _) => (Node::String(value.as_string()?), None),
            (Kind::Closure, _) => {
                let identity = identity();
                let (code, proc) = self.code(value.as_closure()?, index as u32);
                (Node::Closure { identity, code, proc }, Some(CLOSURE_CAPTURES))
            }
            (_, Some(Entity::Chunk)) => {
                (Node::Chunk { identity: identity() }, Some(Entity::FEATURES))
            }
            (_, Some(Entity::Class))
                if header.payload_words() == Entity::FEATURES + CLASS_PARTS =>
            {
                (Node::Class { identity: identity() }, Some(Entity::FEATURES))
            }
            (_, Some(Entity::BitString)) => {
                let bits = Bits::of(Entity::BitString, value)?;
                let width = bits.indices().end as u64;
                bytes.extend(
                    bits.words().flat_map(u32::to_le_bytes).take(width.div_ceil(8) as usize),
                );
                (Node::BitString { width, bytes }, None)
            }
            _ => return None,
        })
    }

    fn finish(mut self, value: Ref, main: Option<Ref>) -> Vec<u8> {
        let finish = |(slice, mut globals): (Slice, Vec<Option<Ref>>)| {
            slice.own_globals.iter().for_each(|&own| globals[own as usize] = None);
            let (unit, names) = slice.finish();
            (unit, names, globals)
        };
        let slices: Vec<_> = self.slices.drain(..).map(finish).collect();
        let mut code = Vec::new();
        for (unit, names, globals) in slices {
            code.push(Code::new(unit, names.iter().map(|&n| self.literal(n)).collect(), globals));
        }
        let Packer { vm, literals, shapes, nodes, out, .. } = self;
        let (dialect, nodes, mut head) = (vm.dialect, nodes.len() as u64, Writer::default());
        head.put(&Body { dialect, literals, shapes, code, value, main, nodes });
        Envelope::seal(&[&head.bytes, &out.bytes])
    }
}
