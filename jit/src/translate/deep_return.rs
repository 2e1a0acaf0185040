//! Returns through the saved frames of a deep recursion.
//!
//! Such frames lie in the heap, and nearly all wait at the same call. So the code that goes on after
//! that call takes the next of them itself, as a loop, instead of returning to the interpreter's
//! driver for each.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, Block, InstBuilder};
use ozvm_bytecode::{Instr, Pc};
use ozvm_runtime::layout::OBJECT_TAG;
use ozvm_runtime::{Frame, FrameMode, Site, Value, offsets};

use super::Translator;
use super::emit::payload;

#[derive(Clone, Copy)]
pub struct ReturnLoop {
    call: &'static Site,
    /// Takes the live registers at the entry.
    head: Block,
    /// Takes each result. It is made when the first path returns.
    back: Option<Block>,
    /// Not zero if the caller's frame is the innermost in the heap.
    is_outermost: ir::Value,
}

impl Translator<'_> {
    /// At an entry after a call: makes a loop's head, and replaces the live registers' words by its
    /// parameters.
    pub fn open_return_loop(&mut self, words: &mut [ir::Value], is_outermost: ir::Value) {
        let call = self.site.proc.site(Pc(self.site.pc.0 - 1));
        let is_saved = |reg| reg == &call.dst.reg() || call.kept().contains(reg);
        if !self.optimises()
            || !matches!(call.instr(), Instr::Call { .. })
            || call.wraps_result
            || !self.site.live().iter().all(is_saved)
        {
            return;
        }
        let head = self.new_block(false);
        self.jump(head, words);
        words.fill_with(|| self.param(head, I64));
        self.block = head;
        self.return_loop = Some(ReturnLoop { call, head, back: None, is_outermost });
    }

    /// Ends the native frame with a result.
    pub fn return_word(&mut self, result: ir::Value) {
        self.flush_top();
        let Some(mut found) = self.return_loop else {
            self.ins().return_(&[result]);
            return;
        };
        let back = found.back.unwrap_or_else(|| self.function.dfg.make_block());
        self.jump(back, &[result]);
        if found.back.replace(back).is_none() {
            self.return_loop = Some(found);
            self.function.layout.append_block(back);
            self.block = back;
            self.state.cold = false;
            self.take_next_frame(found);
        }
    }

    fn take_next_frame(&mut self, ReturnLoop { call, head, is_outermost, .. }: ReturnLoop) {
        let (result, leave) = (self.param(self.block, I64), self.new_block(false));
        self.continue_if(is_outermost, leave);
        let is_calm = self.no_safepoint_is_due();
        self.continue_if(is_calm, leave);
        let frame = self.load_vm(offsets::SAVED_FRAME);
        let exists = self.test_tag(IntCC::Equal, frame, OBJECT_TAG);
        self.continue_if(exists, leave);
        let is_calling = self.header_is(frame, Frame::header(call, FrameMode::Calling));
        self.continue_if(is_calling, leave);
        let site = self.load(frame, payload(Frame::SITE));
        let is_same = self.equals(site, Value::address_of(call));
        self.continue_if(is_same, leave);

        let parent = self.load(frame, payload(Frame::PARENT));
        self.store_vm(offsets::SAVED_FRAME, parent);
        let word = |reg| match call.kept().binary_search(reg) {
            Ok(index) if *reg != call.dst.reg() => {
                self.load(frame, payload(Frame::REGISTERS + index))
            }
            _ => result,
        };
        let words: Vec<_> = call.next().live().iter().map(word).collect();
        self.jump(head, &words);
        self.block = leave;
        self.ins().return_(&[result]);
    }
}
