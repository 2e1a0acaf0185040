//! Reading a graph: checking all of it, allocating its nodes, and then filling them.

use std::cell::Cell;

use ozvm_bytecode::ProcId;
use ozvm_bytecode::wire::{Decoded, Reader, malformed};

use super::layout::{Body, CLASS_PARTS, Literal, Node, Ref, Shape, Values};
use super::{Envelope, Failure, Fault};
use crate::data::shape::Shapes;
use crate::layout::{CLOSURE_CAPTURES, TRANSIENT_ATTRIBUTE, TRANSIENT_WORDS, WORD_BYTES};
use crate::{Dialect, Entity, Header, Kind, Module, SymbolKind, Value, Vm, sym};

pub struct Unpacked {
    pub value: Value,
    /// The top level of a compiled program, a function of `()`.
    pub main: Option<Value>,
    /// The code that was new to this machine.
    pub modules: Vec<&'static Module>,
}

/// A shape in this machine: its header, and if its fields are stored in another order, their places.
struct Layout {
    /// A list cell has none.
    header: Option<Header>,
    places: Vec<usize>,
}

impl Body {
    fn check_reference(&self, reference: Ref) -> Decoded<()> {
        match reference {
            Ref::Literal(index) if index >= self.literals.len() => {
                malformed("it refers to a missing literal")
            }
            Ref::Node(index) if index as u64 >= self.nodes => {
                malformed("it refers to a missing node")
            }
            _ => Ok(()),
        }
    }

    /// Checks all that needs no machine, and returns how many words the nodes take at most.
    fn check(&self, mut nodes: Reader) -> Decoded<usize> {
        self.code.iter().try_for_each(|code| code.check(&self.literals))?;
        let globals = self.code.iter().flat_map(|code| code.globals.iter().flatten().copied());
        let mut roots = globals.chain([self.value]).chain(self.main);
        roots.try_for_each(|reference| self.check_reference(reference))?;
        // Each shape is that of a node, so all of them together cannot be wider than those.
        if self.shapes.iter().map(Shape::width).sum::<usize>() > nodes.rest().len() {
            return malformed("its shapes are wider than its records");
        }
        let alternates: Vec<_> = self.code.iter().map(|code| code.alternates()).collect();
        let mut words = 0;
        for _ in 0..self.nodes {
            let (node, parts) = Node::read(&mut nodes, self)?;
            (0..parts).try_for_each(|_| self.check_reference(nodes.get()?))?;
            words += parts
                + match node {
                    Node::Closure { code, proc, .. } if alternates[code][proc] => {
                        return malformed("it has a closure of an alternate entry");
                    }
                    Node::Cons => 0,
                    Node::Record { .. } | Node::Vector { .. } => 1,
                    Node::Int(n) => 2 + n.bits() as usize / 64,
                    Node::String(bytes) => 3 + bytes.len() / WORD_BYTES,
                    Node::BitString { bytes, .. } => 5 + bytes.len() / 4,
                    _ => TRANSIENT_WORDS,
                };
        }
        if nodes.rest().is_empty() {
            Ok(words)
        } else {
            malformed("there are bytes after its last node")
        }
    }
}

/// The slots that a node's parts go to.
fn part_slots<'a>(value: Value) -> &'a [Cell<Value>] {
    match (value.as_object(), value.as_transient()) {
        (_, Some(failed)) => &failed.slots()[TRANSIENT_ATTRIBUTE..],
        (Some(object), _) => match object.header().kind() {
            Kind::Closure => &object.slots()[CLOSURE_CAPTURES..],
            Kind::Entity => &object.slots()[Entity::FEATURES..],
            _ => object.slots(),
        },
        _ => value.fields(),
    }
}

impl Vm {
    /// The modules that `library_modules` names must be open. It may ask for a collection first.
    pub fn unpack(&mut self, envelope: &Envelope) -> Result<Unpacked, Failure> {
        self.expect_top_level("pickle")?;
        let mut nodes = Reader::new(envelope.body);
        let mut body: Body = nodes.get()?;
        let words = body.check(nodes.clone())?;
        if body.dialect != self.dialect && !body.code.is_empty() {
            let language = if body.dialect == Dialect::Oz { "Oz" } else { "L or Standard ML" };
            return Err(
                Fault::Unusable(format!("it has code that only {language} can load")).into()
            );
        }
        self.reserve(words)?;
        let literals =
            body.literals.iter().map(|l| self.literal(l)).collect::<Result<Vec<_>, _>>()?;
        let layouts = body.shapes.iter().map(|shape| self.layout(shape, &literals));
        let layouts = layouts.collect::<Result<Vec<_>, _>>()?;

        // What can fail comes first, so that nothing half made gets an identity.
        let (mut modules, mut input) = (vec![None; body.code.len()], nodes.clone());
        for _ in 0..if body.code.is_empty() { 0 } else { body.nodes } {
            let (node, parts) = Node::read(&mut input, &body)?;
            (0..parts).try_for_each(|_| input.number().map(drop))?;
            if let Node::Closure { identity, code, .. } = node
                && modules[code].is_none()
                && self.identities.find(identity).is_none()
            {
                modules[code] = Some(self.link_stored(&mut body.code[code], &literals)?);
            }
        }

        let mut values = Values { literals, nodes: Vec::with_capacity(body.nodes as usize) };
        let (mut are_new, mut input) = (Vec::with_capacity(body.nodes as usize), nodes.clone());
        for _ in 0..body.nodes {
            let (node, parts) = Node::read(&mut input, &body)?;
            (0..parts).try_for_each(|_| input.number().map(drop))?;
            let (value, is_new) = self.allocate(node, &layouts, &modules);
            values.nodes.push(value);
            are_new.push(is_new);
        }
        // New blocks need no barrier, even in the old space.
        for (&value, is_new) in values.nodes.iter().zip(are_new) {
            let (node, parts) = Node::read(&mut nodes, &body)?;
            let places =
                if let Node::Record { shape } = node { &layouts[shape].places[..] } else { &[] };
            for index in 0..parts {
                let part = values.get(nodes.get()?);
                if is_new {
                    part_slots(value)[places.get(index).copied().unwrap_or(index)].set(part);
                }
            }
        }
        for (code, module) in body.code.iter().zip(&modules) {
            for (slot, global) in module.iter().flat_map(|m| m.globals()).zip(&code.globals) {
                global.inspect(|&global| self.store(slot, values.get(global)));
            }
        }
        self.check_tables();
        let (value, main) = (values.get(body.value), body.main.map(|main| values.get(main)));
        Ok(Unpacked { value, main, modules: modules.into_iter().flatten().collect() })
    }

    fn literal(&mut self, literal: &Literal) -> Result<Value, Fault> {
        Ok(match literal {
            Literal::Atom(text) => self.atom(text),
            Literal::Constructor(text) => self.symbols.intern(SymbolKind::Constructor, text),
            Literal::Unit => sym::UNIT,
            Literal::Bool(truth) => Value::bool(*truth),
            Literal::Int(n) => self.symbols.intern_integer(n),
            Literal::Name(identity, text) => match self.identities.find(*identity) {
                Some(name) if name.is_symbol() => name,
                Some(_) => {
                    return Err(Fault::Damaged("a name has the identity of another value".into()));
                }
                None => {
                    let name = self.symbols.fresh_name(text);
                    self.identities.insert(*identity, name);
                    name
                }
            },
            Literal::Library(module, features) => {
                self.library_value(module, features).ok_or_else(|| {
                    let path = [std::slice::from_ref(module), features].concat().join(".");
                    Fault::Unusable(format!("it needs {path:?} of Oz's library"))
                })?
            }
        })
    }

    fn layout(&mut self, shape: &Shape, literals: &[Value]) -> Result<Layout, Failure> {
        let tag = |&index: &u32| {
            let is_tag = |tag: &Value| {
                tag.is_symbol() || tag.is_int() || tag.as_kind(Kind::BigInt).is_some()
            };
            let found = literals.get(index as usize).copied().filter(is_tag);
            found.map_or_else(|| malformed("a label or feature is no literal"), Ok)
        };
        let (label, arity, places) = match shape {
            Shape::Tuple(label, width) => {
                (tag(label)?, self.shapes.tuple_arity(*width as usize), Vec::new())
            }
            Shape::Record(label, features) => {
                let stored = features.iter().map(tag).collect::<Decoded<Vec<_>>>()?;
                let mut order: Vec<usize> = (0..stored.len()).collect();
                order.sort_by(|&a, &b| self.symbols.compare_features(stored[a], stored[b]));
                let sorted: Vec<_> = order.iter().map(|&at| stored[at]).collect();
                if sorted.windows(2).any(|pair| pair[0] == pair[1]) {
                    return Err(Fault::Damaged("a record has a feature twice".into()).into());
                }
                let mut places = vec![0; order.len()];
                order.iter().zip(0..).for_each(|(&at, place)| places[at] = place);
                (tag(label)?, self.shapes.arity(&sorted), places)
            }
        };
        if !label.is_symbol() || shape.width() == 0 {
            return Err(Fault::Damaged("a record lacks its label or its fields".into()).into());
        }
        if (label, arity) == (sym::CONS, Shapes::PAIR) {
            return Ok(Layout { header: None, places });
        }
        let header = self.shapes.header(label, arity).ok_or_else(|| self.too_many_shapes())?;
        Ok(Layout { header: Some(header), places })
    }

    /// The value of a node, and whether it is a new block whose parts are still to be set.
    #[inline]
    fn allocate(
        &mut self,
        node: Node,
        layouts: &[Layout],
        modules: &[Option<&'static Module>],
    ) -> (Value, bool) {
        let identity = match node {
            Node::Closure { identity, .. }
            | Node::Chunk { identity }
            | Node::Class { identity } => Some(identity),
            _ => None,
        };
        if let Some(known) = identity.and_then(|identity| self.identities.find(identity)) {
            return (known, false);
        }
        let value = match node {
            Node::Record { shape } if let Some(header) = layouts[shape].header => {
                self.object(header, |_| sym::UNIT)
            }
            Node::Cons | Node::Record { .. } => self.cons(sym::UNIT, sym::UNIT),
            Node::Vector { length } => {
                self.object(Header::new(Kind::Vector, 0, length), |_| sym::UNIT)
            }
            Node::Real(real) => self.real(real),
            Node::Int(n) => self.integer(&n),
            Node::Word(word) => self.word(word.width, word.bits),
            Node::String(bytes) => self.string(bytes),
            Node::BitString { width, bytes } => self.bit_string(width as usize, bytes),
            Node::Closure { code, proc, .. } => {
                let module = modules[code].expect("the code of a new closure has been linked");
                match module.proc(ProcId(proc as u32)) {
                    proc if proc.code.captures == 0 => proc.closure(),
                    proc => self.closure(proc, |_| sym::UNIT),
                }
            }
            Node::Chunk { .. } => self.new_entity(Entity::Chunk, &[sym::UNIT]),
            Node::Class { .. } => self.new_entity(Entity::Class, &[sym::UNIT; CLASS_PARTS]),
            Node::Failed => self.failed_value(sym::UNIT),
        };
        identity.inspect(|&identity| self.identities.insert(identity, value));
        (value, true)
    }
}
