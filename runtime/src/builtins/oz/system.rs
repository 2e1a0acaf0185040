//! Printing Oz values, browsing, and the wording of errors.

use crate::oz::NoText;
use crate::show::Format;
use crate::{Stop, Value, Vm, sym};

builtins! {
    "oz.print"(vm, value) {
        let text = vm.print_oz(value, vm.print_style.format)?.text;
        vm.print(text.as_bytes()).map(|()| sym::UNIT)
    }
    "oz.show"(vm, value) {
        let text = vm.print_oz(value, vm.print_style.format)?.text;
        vm.print_line(&text).map(|()| sym::UNIT)
    }
    "oz.to_virtual_string" as "Value.toVirtualString"(vm, value, depth, width) {
        // A negative limit stands for the one that `Show` has.
        let depth = vm.expect_clamped(depth)?.try_into().unwrap_or(vm.print_style.format.depth);
        let width = vm.expect_clamped(width)?.try_into().unwrap_or(vm.print_style.format.width);
        let text = vm.print_oz(value, Format { depth, width, ..Format::FULL })?.text;
        vm.oz_string(text.as_bytes(), sym::NIL)
    }
    "oz.print_info" as "System.printInfo"(vm, text) {
        vm.expect_virtual_string(text).and_then(|bytes| vm.print(&bytes)).map(|()| sym::UNIT)
    }
    "oz.show_info" as "System.showInfo"(vm, text) {
        expect_line(vm, text).and_then(|line| vm.print(&line)).map(|()| sym::UNIT)
    }
    "oz.print_error" as "System.printError"(vm, text) {
        vm.expect_virtual_string(text).and_then(|bytes| vm.print_error(&bytes)).map(|()| sym::UNIT)
    }
    "oz.show_error" as "System.showError"(vm, text) {
        expect_line(vm, text).and_then(|line| vm.print_error(&line)).map(|()| sym::UNIT)
    }
    "oz.print_name"(vm, value) {
        let value = vm.determined(value)?;
        let name = vm.print_name(value).to_owned();
        Ok(vm.atom(&name))
    }
    "oz.same"(_, a, b) { Ok(Value::bool(a.follow() == b.follow())) }
    "oz.suspensions"(vm, value) {
        let count = value.follow().as_transient().map(|variable| vm.waiting_threads(variable));
        Ok(Value::int(count.unwrap_or(0) as i64))
    }
    "oz.on_top_level"(vm) { Ok(Value::bool(vm.at_top_level())) }
    // The bytes of a virtual string, or `unit` instead of waiting.
    "oz.known_bytes"(vm, text) {
        match vm.virtual_string(text) {
            Ok(bytes) => vm.checked_string(&bytes),
            Err(NoText::Unbound(_)) => Ok(sym::UNIT),
            Err(why) => Err(vm.no_text(why, "virtual string", text)),
        }
    }

    "browser.browse"(vm, value) { vm.browse(value).map(|()| sym::UNIT) }
    "browser.quote_strings"(vm, flag) {
        vm.browser.quotes_strings = vm.expect_bool(flag)?;
        Ok(sym::UNIT)
    }
    "browser.close"(vm) { vm.close_browser().map(|()| sym::UNIT) }

    "error.describe"(vm, exception) {
        let description = vm.describe_exception(exception);
        description.map_or(Ok(sym::UNIT), |text| vm.oz_string(text.as_bytes(), sym::NIL))
    }
    "error.set_handler"(vm, procedure) {
        vm.uncaught_handler = vm.determined(procedure)?;
        Ok(sym::UNIT)
    }
}

fn expect_line(vm: &mut Vm, text: Value) -> Result<Vec<u8>, Stop> {
    let mut line = vm.expect_virtual_string(text)?;
    line.push(b'\n');
    Ok(line)
}
