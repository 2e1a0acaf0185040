//! The slots that inputs define: showing their values, and failing or dropping them.

use ozvm_runtime::{Stop, Vm};

/// A longer value is cut short.
const MAX_VALUE_BYTES: usize = 2000;

/// An input that has not ended.
struct Pending {
    number: u32,
    shown: Vec<(String, u32)>,
    defines: Vec<u32>,
}

/// A value that was shown with unbound parts.
struct Watch {
    name: String,
    slot: u32,
    text: String,
}

#[derive(Default)]
pub(super) struct Definitions {
    inputs: u32,
    pending: Vec<Pending>,
    watches: Vec<Watch>,
    /// The slots that no later input can mention, and that have not been dropped.
    retired: Vec<u32>,
}

impl Definitions {
    /// Takes note of a new input, and returns its number.
    pub fn expect(
        &mut self,
        shown: Vec<(String, u32)>,
        defines: Vec<u32>,
        retired: Vec<u32>,
    ) -> u32 {
        self.inputs += 1;
        self.pending.push(Pending { number: self.inputs, shown, defines });
        self.retired.extend(retired);
        self.inputs
    }

    /// Shows what the inputs that have ended did define, and fails what they did not.
    pub fn settle(&mut self, vm: &mut Vm) -> Result<(), Stop> {
        let ended: Vec<_> = self.pending.extract_if(.., |p| vm.reap_input(p.number)).collect();
        // Leaving the current space first keeps its bindings out of the text.
        if !ended.is_empty() {
            vm.leave_spaces();
        }
        for Pending { shown, defines, .. } in ended {
            for (name, slot) in shown {
                self.show(vm, Watch { name, slot, text: String::new() })?;
            }
            for slot in defines {
                if vm.slot_value(slot).is_none() {
                    vm.fail_slot(slot, "the input that declares this name did not finish");
                }
            }
        }
        Ok(())
    }

    /// Shows again the values that have been filled in since they were shown.
    pub fn show_changes(&mut self, vm: &mut Vm) -> Result<(), Stop> {
        vm.leave_spaces();
        std::mem::take(&mut self.watches).into_iter().try_for_each(|watch| self.show(vm, watch))
    }

    fn show(&mut self, vm: &mut Vm, watch: Watch) -> Result<(), Stop> {
        let Some(value) = vm.slot_value(watch.slot) else { return Ok(()) };
        let text = vm.show_declared(value, MAX_VALUE_BYTES);
        if text != watch.text {
            vm.print_line(&format!("val {} = {text}", watch.name))?;
        }
        if vm.shows_unbound(value, MAX_VALUE_BYTES) {
            self.watches.push(Watch { text, ..watch });
        }
        Ok(())
    }

    /// Once every input has fetched its slots. One that waits may still define a retired slot.
    pub fn drop_retired(&mut self, vm: &mut Vm) {
        let is_settled = |slot: &mut u32| !self.pending.iter().any(|p| p.defines.contains(slot));
        self.retired.extract_if(.., is_settled).for_each(|slot| vm.drop_slot(slot));
    }

    /// Lets go of all that an input has defined.
    pub fn discard(&mut self, vm: &mut Vm, number: u32) {
        for input in self.pending.iter_mut().filter(|input| input.number == number) {
            input.shown.clear();
            for &slot in &input.defines {
                vm.fail_slot(slot, "the input that declares this name ran out of memory");
            }
        }
    }
}
