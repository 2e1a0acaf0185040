//! Calls to C.
//!
//! The conventions of x86-64 and AArch64 give integers and floats their registers independently, and
//! a caller may pass more than its callee takes. So one type of function pointer, with eight of
//! each, serves every signature that is allowed here.

use std::ffi::{CStr, CString, c_char, c_void};
use std::rc::Rc;

use super::HostFunction;
use crate::{Stop, Value, Vm, sym};

/// Of each kind.
const MAX_ARGS: usize = 8;

/// The right to call C, which a program can use to do anything at all.
#[derive(Clone, Copy, Debug)]
pub struct CAccess(());

impl CAccess {
    /// # Safety
    /// Every program of the machine must declare its C functions truly, and use them soundly.
    pub unsafe fn grant() -> CAccess {
        CAccess(())
    }
}

/// It stays loaded: C may have kept pointers into it.
struct Library(*mut c_void);

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Void,
    Integer { bits: u32, is_signed: bool },
    Float,
    Double,
    String,
}

impl Type {
    fn named(name: &str) -> Option<Type> {
        let integer = |bits, is_signed| Type::Integer { bits, is_signed };
        Some(match &*name.to_lowercase() {
            "void" => Type::Void,
            "int8" => integer(8, true),
            "int16" => integer(16, true),
            "int" | "int32" => integer(32, true),
            "long" | "int64" => integer(64, true),
            "uint8" => integer(8, false),
            "uint16" => integer(16, false),
            "uint" | "uint32" => integer(32, false),
            "ulong" | "uint64" | "size" | "pointer" => integer(64, false),
            "float" => Type::Float,
            "double" => Type::Double,
            "string" => Type::String,
            _ => return None,
        })
    }

    fn is_real(self) -> bool {
        matches!(self, Type::Float | Type::Double)
    }
}

/// The value of the low bits of a register.
fn narrow(word: u64, bits: u32, is_signed: bool) -> i128 {
    let high = word << (64 - bits);
    if is_signed { (high as i64 >> (64 - bits)).into() } else { (high >> (64 - bits)).into() }
}

/// # Safety
/// `code` must be a C function that the first of these arguments fit, and whose result is in the
/// register that an `R` is in.
unsafe fn call<R>(code: *mut c_void, integers: [u64; MAX_ARGS], reals: [f64; MAX_ARGS]) -> R {
    type Function<R> = unsafe extern "C" fn(
        u64,
        u64,
        u64,
        u64,
        u64,
        u64,
        u64,
        u64,
        f64,
        f64,
        f64,
        f64,
        f64,
        f64,
        f64,
        f64,
    ) -> R;
    let ([a, b, c, d, e, f, g, h], [i, j, k, l, m, n, o, p]) = (integers, reals);
    // SAFETY: the caller's promise, and the module's comment.
    unsafe {
        let function = std::mem::transmute::<*mut c_void, Function<R>>(code);
        function(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p)
    }
}

fn loader_error() -> String {
    // SAFETY: `dlerror` gives null or a string, which is copied at once.
    let text = unsafe { libc::dlerror().as_ref().map(|text| CStr::from_ptr(text)) };
    text.map_or("it is null".into(), |text| text.to_string_lossy().into_owned())
}

impl Vm {
    pub fn grant_c(&mut self, access: CAccess) {
        self.host.c_access = Some(access);
    }

    fn raise_foreign(&mut self, name: &str, message: &str) -> Stop {
        self.raise_message(["Foreign", "foreign", name], message)
    }

    fn check_c_access(&mut self) -> Result<(), Stop> {
        let is_known_host = cfg!(any(target_arch = "x86_64", target_arch = "aarch64"));
        if self.host.c_access.is_none() || !is_known_host {
            return Err(self.raise_foreign("forbidden", "calls to C are not allowed here"));
        }
        self.expect_top_level("io")
    }

    fn expect_c_string(&mut self, operand: Value) -> Result<CString, Stop> {
        let bytes = self.expect_text(operand)?;
        CString::new(bytes)
            .map_err(|_| self.unexpected("a string without a null character", operand))
    }

    fn expect_c_type(&mut self, operand: Value) -> Result<Type, Stop> {
        let name = self.determined(operand)?;
        let found = name.is_symbol().then(|| Type::named(self.symbols.text(name)));
        found.flatten().ok_or_else(|| self.unexpected("a type of C", operand))
    }

    /// An empty name stands for what the process has loaded, the C library among it.
    pub(crate) fn open_c_library(&mut self, name: Value) -> Result<Value, Stop> {
        let name = self.expect_c_string(name)?;
        self.check_c_access()?;
        let path = if name.is_empty() { std::ptr::null() } else { name.as_ptr() };
        // SAFETY: the path is null or a string, and the access vouches for the library's initialisers.
        let library = unsafe { libc::dlopen(path, libc::RTLD_NOW) };
        if library.is_null() {
            let message = format!("cannot open the library {name:?}: {}", loader_error());
            return Err(self.raise_foreign("library", &message));
        }
        Ok(self.wrap(Rc::new(Library(library))))
    }

    pub(crate) fn c_function(
        &mut self,
        [library, name, params, result]: [Value; 4],
    ) -> Result<Value, Stop> {
        let found = self.unwrap::<Library>(library.follow());
        let library = found.ok_or_else(|| self.unexpected("a library of C", library))?;
        let (name, result) = (self.expect_c_string(name)?, self.expect_c_type(result)?);
        let params = self.expect_list_of(params, Vm::expect_c_type)?;
        let reals = params.iter().filter(|param| param.is_real()).count();
        if params.contains(&Type::Void) || reals.max(params.len() - reals) > MAX_ARGS {
            let message = "a C function takes at most 8 floats and 8 other arguments, and no void";
            return Err(self.raise_foreign("signature", message));
        }
        // SAFETY: the library is open, and the name is a string.
        let code = unsafe { libc::dlsym(library.0, name.as_ptr()) };
        if code.is_null() {
            let message = format!("cannot find the symbol {name:?}: {}", loader_error());
            return Err(self.raise_foreign("symbol", &message));
        }
        let arity = params.len() as u8;
        let function = move |vm: &mut Vm, args: &[Value]| vm.call_c(code, &params, result, args);
        self.host_function(arity, HostFunction(Box::new(function)))
    }

    fn call_c(
        &mut self,
        code: *mut c_void,
        params: &[Type],
        result: Type,
        args: &[Value],
    ) -> Result<Value, Stop> {
        let (mut integers, mut reals, mut strings) = ([0; MAX_ARGS], [0.0; MAX_ARGS], Vec::new());
        let (mut next_integer, mut next_real) = (integers.iter_mut(), reals.iter_mut());
        for (&param, &arg) in params.iter().zip(args) {
            let word = match param {
                Type::Integer { bits, is_signed } => {
                    self.expect("an integer that fits its type in C", arg, |arg| {
                        let n = arg
                            .as_int()
                            .map(i128::from)
                            .or_else(|| arg.as_integer()?.try_into().ok())?;
                        (narrow(n as u64, bits, is_signed) == n).then_some(n as u64)
                    })?
                }
                Type::Float => (self.expect_real(arg)? as f32).to_bits().into(),
                Type::Double => self.expect_real(arg)?.to_bits(),
                Type::String | Type::Void => {
                    strings.push_mut(self.expect_c_string(arg)?).as_ptr() as u64
                }
            };
            match param.is_real() {
                true => next_real.next().into_iter().for_each(|real| *real = f64::from_bits(word)),
                false => next_integer.next().into_iter().for_each(|integer| *integer = word),
            }
        }
        self.check_c_access()?;
        // What the program and C print then appears in their order.
        self.flush()?;
        // SAFETY: the access vouches for the signature. The strings outlive the call and its result.
        let word = unsafe {
            let word = match result.is_real() {
                true => call::<f64>(code, integers, reals).to_bits(),
                false => call::<u64>(code, integers, reals),
            };
            libc::fflush(std::ptr::null_mut());
            word
        };
        Ok(match result {
            Type::Void => sym::UNIT,
            Type::Integer { bits, is_signed } => match narrow(word, bits, is_signed) {
                n if let Ok(small) = i64::try_from(n) => self.int(small),
                n => self.integer(&n.into()),
            },
            Type::Float => self.real(f32::from_bits(word as u32).into()),
            Type::Double => self.real(f64::from_bits(word)),
            Type::String => self.c_string_at(word)?,
        })
    }

    /// A copy of the string that ends with a null character.
    pub(crate) fn c_string_at(&mut self, address: u64) -> Result<Value, Stop> {
        self.check_c_access()?;
        if address == 0 {
            return Err(self.raise_foreign("null", "a string of C is a null pointer"));
        }
        // SAFETY: the access vouches for the address.
        self.text(unsafe { CStr::from_ptr(address as *const c_char) }.to_bytes())
    }
}
