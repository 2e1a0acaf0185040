//! The operations on numbers that Oz does not share with ML.

use crate::data::long::Long;
use num_bigint::BigInt;
use num_traits::{FromPrimitive, Pow, ToPrimitive};

use crate::builtins::Outcome;
use crate::builtins::real::{binary, unary};
use crate::{Value, Vm, sym};

builtins! {
    "number.pow" as "Pow"(vm, base, exponent) {
        if vm.determined(base)?.as_real().is_some() {
            binary(vm, base, exponent, f64::powf)
        } else {
            integer_power(vm, base, exponent)
        }
    }
    "int.to_text" as "IntToString"(vm, n) {
        let numeral = match n.follow().as_int() {
            Some(n) => n.to_string(),
            None => vm.expect("an integer", n, Long::of)?.numeral(10),
        };
        vm.oz_string(numeral.replace('-', "~").as_bytes(), sym::NIL)
    }
    "float.to_text" as "FloatToString"(vm, x) {
        let x = vm.expect_real(x)?;
        vm.oz_string(vm.oz_float(x).as_bytes(), sym::NIL)
    }
    "float.to_int" as "FloatToInt"(vm, x) {
        let whole = vm.expect_real(x)?.round_ties_even();
        if let Some(n) = whole.to_i64() {
            return Ok(vm.int(n));
        }
        let n = BigInt::from_f64(whole).ok_or_else(|| vm.unexpected("finite float", x))?;
        Ok(vm.integer(&n))
    }
    "float.asinh" as "Float.asinh"(vm, x) { unary(vm, x, f64::asinh) }
    "float.acosh" as "Float.acosh"(vm, x) { unary(vm, x, f64::acosh) }
    "float.atanh" as "Float.atanh"(vm, x) { unary(vm, x, f64::atanh) }
}

fn integer_power(vm: &mut Vm, base: Value, exponent: Value) -> Outcome {
    let small = || {
        let exponent = exponent.follow().as_int()?.try_into().ok()?;
        base.follow().as_int()?.checked_pow(exponent)
    };
    if let Some(n) = small() {
        return Ok(vm.int(n));
    }
    let base = vm.expect("number", base, Value::as_integer)?;
    let Some(count) = vm.expect_integer(exponent)?.to_biguint() else {
        // In Mozart a negative exponent is a failure, not a type error.
        return Err(vm.raise_oz_failure(Some((exponent, Value::int(0)))));
    };
    if base.bits() > 1 {
        return vm.power(&base, &count.into());
    }
    Ok(vm.integer(&Pow::pow(base, count)))
}
