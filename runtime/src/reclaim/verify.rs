//! Checking the whole heap after a collection, to find faults of the machine itself.

use rustc_hash::FxHashSet;

use super::census::Constants;
use crate::heap::words;
use crate::layout::*;
use crate::{Frame, FrameMode, Header, Kind, Module, Value, Vm};

/// What a word of the heap is.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Header,
    Payload,
    /// Of a list cell or a transient.
    Bare,
}

struct Verifier<'a> {
    vm: &'a Vm,
    blocks: &'a [Value],
    roles: Vec<Role>,
    constants: Constants,
    /// The constants that belong to no module.
    others: FxHashSet<Value>,
    sites: FxHashSet<Value>,
}

fn roles(blocks: &[Value]) -> Result<Vec<Role>, String> {
    let mut roles = Vec::with_capacity(blocks.len());
    while let Some(&word) = blocks.get(roles.len()) {
        match Header::in_word(word) {
            Some(header) if header.payload_words() >= blocks.len() - roles.len() => {
                return Err(format!("the object with {header:x?} runs past the end"));
            }
            Some(header) => {
                roles.push(Role::Header);
                roles.resize(roles.len() + header.payload_words(), Role::Payload);
            }
            None => roles.push(Role::Bare),
        }
    }
    Ok(roles)
}

impl Verifier<'_> {
    fn is_value(&self, word: Value) -> bool {
        if word.is_immediate() {
            return word.is_int()
                || word.is_marker()
                || word.as_char().is_some()
                || word.as_small_word().is_some_and(|word| word.is_valid())
                || word.is_symbol() && self.vm.symbols.exists(word);
        }
        let index = (word.bits() as usize).wrapping_sub(self.blocks.as_ptr() as usize) / WORD_BYTES;
        let are = |role, count| {
            self.roles[index..].iter().take(count).filter(|&&r| r == role).count() == count
        };
        match word.tag() {
            _ if index >= self.blocks.len() => {
                self.constants.owner(word).is_some() || self.others.contains(&word)
            }
            OBJECT_TAG => are(Role::Header, 1),
            CONS_TAG => are(Role::Bare, 2),
            _ => are(Role::Bare, TRANSIENT_WORDS),
        }
    }

    fn is_object(&self, header: Header, payload: &[Value]) -> bool {
        match header.kind() {
            Kind::Record => self.vm.shapes.has(header),
            Kind::Closure => self.vm.proc_of(header).is_some_and(|proc| {
                proc.header == header && payload[CLOSURE_PROC] == Value::address_of(proc)
            }),
            Kind::Frame if header.id() <= FrameMode::Calling as u32 => {
                let mode = if header.id() == 0 { FrameMode::Before } else { FrameMode::Calling };
                self.sites.contains(&payload[Frame::SITE])
                    && Frame::site_in(header, payload).map(|s| Frame::header(s, mode))
                        == Some(header)
            }
            _ => true,
        }
    }

    fn check(&self, blocks: &[Value], is_header: impl Fn(usize) -> bool) -> Result<(), String> {
        words(blocks).try_for_each(|(word, rest)| {
            let index = blocks.len() - rest.len() - 1;
            let is_sound = match Header::in_word(word).filter(|_| is_header(index)) {
                Some(header) => self.is_object(header, rest),
                None => self.is_value(word),
            };
            is_sound.then_some(()).ok_or_else(|| format!("word {index} is {word:?}"))
        })
    }
}

impl Vm {
    /// The nursery must be empty.
    pub(super) fn verify_heap(&mut self) -> Result<(), String> {
        let mut roots = Vec::new();
        let (heap, modules, visit) = self.split_roots();
        let all = |collector: &mut _| {
            visit(collector);
            modules.visit_roots(collector);
        };
        heap.inspect(all, &mut |_, values| roots.extend(values));
        let blocks = self.heap.blocks();
        let verifier = Verifier {
            vm: self,
            blocks,
            roles: roles(blocks)?,
            constants: Constants::of(&self.modules),
            others: self.symbols.integers().collect(),
            sites: self.modules.iter().flat_map(Module::sites).map(Value::address_of).collect(),
        };
        verifier.check(&roots, |_| false).map_err(|fault| format!("among the roots, {fault}"))?;
        verifier.check(blocks, |index| verifier.roles[index] == Role::Header)
    }
}

#[cfg(test)]
mod tests {
    use crate::{Config, Dialect, LoadError, Loader, Machine, Value, Vm, sym};

    struct NoLoader;

    impl Loader for NoLoader {
        fn library(&mut self, _: &str) -> Option<ozvm_bytecode::Unit> {
            None
        }

        fn has_library(&self, _: &str) -> bool {
            false
        }

        fn functor(&mut self, _: &[u8], _: usize) -> Result<crate::Functor, LoadError> {
            Err(LoadError::NotFound)
        }
    }

    /// Whether the heap passes, after `word` has been put into an old list cell without a barrier.
    fn passes(word: impl Fn(&mut Vm) -> Value) -> bool {
        let mut vm = Machine::new(Config {
            dialect: Dialect::Ml,
            loader: Box::new(NoLoader),
            max_heap_bytes: Some(1 << 20),
            stress: Default::default(),
            verifies_heap: false,
            output: Box::new(std::io::sink()),
            args: Vec::new(),
        })
        .unwrap();
        vm.uncaught_handler = vm.cons(sym::NIL, sym::NIL);
        vm.collect_between_threads().unwrap();
        let (top, word) = (vm.heap.top, word(&mut vm));
        vm.heap.top = top;
        vm.uncaught_handler.fields()[0].set(word);
        vm.verify_heap().is_ok()
    }

    #[test]
    fn damage_is_found() {
        assert!(passes(|vm| vm.uncaught_handler) && passes(|vm| vm.atom("new")));
        assert!(!passes(|vm| vm.real(1.0)), "a pointer into the nursery");
        assert!(!passes(|vm| vm.uncaught_handler.to_link()), "a forwarding pointer");
        assert!(!passes(|_| Value::symbol(1 << 20, 0)), "a freed symbol");
        // SAFETY: the word is only compared.
        let as_object = |vm: &mut Vm| unsafe { Value::from_bits(vm.uncaught_handler.bits() + 2) };
        assert!(!passes(as_object), "a wrong tag");
    }
}
