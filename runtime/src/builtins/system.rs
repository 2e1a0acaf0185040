//! Output, the texts of exceptions, and the process.

use crate::transient::TransientKind;
use crate::{Halt, Value, sym};

builtins! {
    "print"(vm, text) {
        let text = vm.expect_string(text)?;
        vm.print(text).map(|()| sym::UNIT)
    }
    "show"(vm, value) {
        let text = vm.show_in_full(value)?;
        vm.print_line(&text).map(|()| sym::UNIT)
    }
    "exception.new"(vm, spelling) {
        let spelling = vm.expect("a constructor", spelling, |value| value.is_symbol().then_some(value))?;
        Ok(vm.symbols.fresh_exception(spelling))
    }
    "exception.name"(vm, exception) {
        let exception = vm.determined(exception)?;
        let label = vm.shapes.of(exception).map_or(exception, |(label, _)| label);
        let has_name = label.is_symbol() && ![sym::TUPLE, sym::CONS, sym::NIL].contains(&label);
        let name = if has_name { vm.symbols.text(label).into() } else { vm.show_briefly(exception) };
        vm.checked_string(name.as_bytes())
    }
    "exception.message"(vm, exception) {
        let exception = vm.determined(exception)?;
        let message = vm.show_in_full(exception)?;
        vm.checked_string(message.as_bytes())
    }
    "system.flush"(vm) { vm.flush().map(|()| sym::UNIT) }
    "system.print_error"(vm, text) {
        let text = vm.expect_string(text)?;
        vm.print_error(text).map(|()| sym::UNIT)
    }
    "system.arguments"(vm) {
        let args = vm.program_args.clone();
        let args: Vec<Value> = args.iter().skip(1).map(|arg| vm.string(arg.as_bytes())).collect();
        Ok(vm.list(&args))
    }
    "system.name"(vm) {
        let name = vm.program_args.first().cloned().unwrap_or_default();
        Ok(vm.string(name.as_bytes()))
    }
    // A future that becomes `()` when no thread can run any more.
    "system.ending"(vm) {
        vm.expect_top_level("io")?;
        if vm.ending == Value::HOLE {
            vm.ending = vm.new_transient(TransientKind::Future, Value::HOLE, Value::HOLE).value();
        }
        Ok(vm.ending)
    }
    "system.exit"(vm, status) {
        let status = vm.expect("an exit status", status, Value::as_int)?;
        vm.refresh_browser()?;
        Err(vm.halt(Halt::Exit((status & 0xff) as i32)))
    }
}
