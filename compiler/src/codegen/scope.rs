//! Where each variable lives, and what each closure captures.
//!
//! Lowering reports bindings and references to [`Scopes`] as it meets them; the [`Layout`] follows
//! once all are known.

use std::mem;

use ozvm_bytecode::{ConstId, GlobalId, ProcId, Signature};

use super::MAIN;
use crate::ir::Var;

/// A top-level variable that is used more than this many statements after its definition becomes
/// a global, which bounds the registers of the top level.
const REGISTER_LIFETIME: u32 = 64;

pub struct Layout {
    /// Indexed by variable.
    pub homes: Vec<Home>,
    /// Indexed by procedure.
    pub closures: Vec<Closure>,
    pub globals: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Home {
    /// A register of the procedure that binds it, and of each that captures it.
    Register,
    Global(GlobalId),
    /// It is the one closure of this procedure.
    Static(ProcId),
}

pub struct Closure {
    /// The variable by which the function refers to itself.
    pub var: Option<Var>,
    /// That of its primary entry.
    pub signature: Signature,
    /// One closure, a constant, serves every evaluation of the definition.
    pub is_static: bool,
    pub captures: Vec<Var>,
    /// Some call may not know its signature.
    pub called_indirectly: bool,
}

/// What is known about the value of a variable.
#[derive(Clone, Copy)]
pub enum Meaning {
    Const(ConstId),
    /// The value of this variable, which is no alias itself.
    Value(Var),
    /// This variable, which holds a closure of the procedure.
    Function(ProcId, Var),
}

#[derive(Clone, Copy)]
struct Variable {
    meaning: Meaning,
    owner: ProcId,
    /// For a top-level variable, the number of top-level statements before it.
    defined_at: Option<u32>,
    /// Its value is never garbage, so nothing is lost by making it a global.
    is_lasting: bool,
    home: Home,
}

impl Variable {
    fn new(var: Var) -> Variable {
        Variable {
            meaning: Meaning::Value(var),
            owner: MAIN,
            defined_at: None,
            is_lasting: false,
            home: Home::Register,
        }
    }
}

struct Function {
    var: Option<Var>,
    signature: Signature,
    /// Its definition is evaluated at most once.
    once: bool,
    /// The program can get hold of its closure, and so compare it with others.
    escapes: bool,
    partly_applied: bool,
    /// The variables from outside that it uses, at any depth.
    free: Vec<Var>,
}

/// The code that is being lowered.
#[derive(Clone, Copy)]
pub struct Place {
    proc: ProcId,
    /// Outside every function and loop.
    top_level: bool,
    /// Inside a named top-level function, at any depth.
    in_named: bool,
}

pub struct Scopes {
    variables: Vec<Variable>,
    functions: Vec<Function>,
    place: Place,
    top_level_statements: u32,
    globals: u32,
}

impl Scopes {
    /// Starts at the top level.
    pub fn new(vars: usize) -> Scopes {
        let mut scopes = Scopes {
            variables: (0..vars as u32).map(Var).map(Variable::new).collect(),
            functions: Vec::new(),
            place: Place { proc: MAIN, top_level: true, in_named: false },
            top_level_statements: 0,
            globals: 0,
        };
        scopes.declare_function(None, Signature::UNARY);
        scopes
    }

    /// A variable that the program does not use, yet to be declared.
    pub fn fresh(&mut self) -> Var {
        let var = Var(self.variables.len() as u32);
        self.variables.push(Variable::new(var));
        var
    }

    pub fn count_statement(&mut self) {
        self.top_level_statements += u32::from(self.place.top_level);
    }

    /// Binds a variable here, to a value that is not known.
    pub fn declare(&mut self, var: Var) {
        let variable = &mut self.variables[var.0 as usize];
        variable.owner = self.place.proc;
        variable.defined_at = self.place.top_level.then_some(self.top_level_statements);
    }

    /// Makes `var` stand for something else, so that it needs no home.
    pub fn equate(&mut self, var: Var, meaning: Meaning) {
        self.variables[var.0 as usize].meaning = meaning;
    }

    pub fn mark_lasting(&mut self, var: Var) {
        self.variables[var.0 as usize].is_lasting = true;
    }

    /// Defines a function here, with or without a name.
    pub fn declare_function(&mut self, var: Option<Var>, signature: Signature) -> ProcId {
        self.add_function(var, signature, self.place.top_level)
    }

    /// Defines a function that has a variable only to call itself. Even at the top level it
    /// captures what it uses, so that this is garbage once the function is.
    pub fn declare_passing_function(&mut self, var: Var, signature: Signature) -> ProcId {
        self.add_function(Some(var), signature, false)
    }

    fn add_function(&mut self, var: Option<Var>, signature: Signature, once: bool) -> ProcId {
        let proc = ProcId(self.functions.len() as u32);
        let escapes = var.is_none();
        let free = Vec::new();
        self.functions.push(Function {
            var,
            signature,
            once,
            escapes,
            partly_applied: false,
            free,
        });
        if let Some(var) = var {
            self.declare(var);
            self.equate(var, Meaning::Function(proc, var));
            if once {
                self.variables[var.0 as usize].home = Home::Static(proc);
            }
        }
        proc
    }

    pub fn meaning(&self, var: Var) -> Meaning {
        self.variables[var.0 as usize].meaning
    }

    pub fn signature(&self, proc: ProcId) -> Signature {
        self.functions[proc.index()].signature
    }

    pub fn mark_escaping(&mut self, proc: ProcId) {
        self.functions[proc.index()].escapes = true;
    }

    pub fn mark_partly_applied(&mut self, proc: ProcId) {
        self.functions[proc.index()].partly_applied = true;
    }

    /// Notes that the code here needs the value of `var`, which is no alias.
    pub fn refer(&mut self, var: Var) {
        let variable = &mut self.variables[var.0 as usize];
        if variable.home == Home::Register
            && let Some(defined_at) = variable.defined_at
            && (self.place.in_named
                || variable.is_lasting && self.place.proc != MAIN
                || self.top_level_statements - defined_at > REGISTER_LIFETIME)
        {
            variable.home = Home::Global(GlobalId(self.globals));
            self.globals += 1;
        }
        let function = &mut self.functions[self.place.proc.index()];
        if variable.home == Home::Register
            && variable.owner != self.place.proc
            && function.var != Some(var)
        {
            function.free.push(var);
        }
    }

    /// Returns the place to come back to with [`Scopes::leave`].
    pub fn enter_function(&mut self, proc: ProcId) -> Place {
        let function = &self.functions[proc.index()];
        let in_named = self.place.in_named || (function.once && function.var.is_some());
        mem::replace(&mut self.place, Place { proc, top_level: false, in_named })
    }

    /// Returns the place to come back to with [`Scopes::leave`].
    pub fn enter_loop(&mut self) -> Place {
        let inside = Place { top_level: false, ..self.place };
        mem::replace(&mut self.place, inside)
    }

    pub fn leave(&mut self, outer: Place) {
        let inner = mem::replace(&mut self.place, outer).proc;
        if inner != outer.proc {
            let mut free = mem::take(&mut self.functions[inner.index()].free);
            free.sort_unstable();
            free.dedup();
            free.iter().for_each(|&var| self.refer(var));
            self.functions[inner.index()].free = free;
        }
    }

    pub fn into_layout(self) -> Layout {
        let is_static = self.static_functions();
        let home = |variable: &Variable| match variable.meaning {
            Meaning::Function(proc, _) if is_static[proc.index()] => Home::Static(proc),
            _ => variable.home,
        };
        let homes: Vec<Home> = self.variables.iter().map(home).collect();
        let closure = |(function, is_static): (Function, bool)| {
            let mut captures = function.free;
            captures.retain(|var| homes[var.0 as usize] == Home::Register);
            let called_indirectly = function.escapes || function.partly_applied;
            let Function { var, signature, .. } = function;
            Closure { var, signature, is_static, captures, called_indirectly }
        };
        let closures = self.functions.into_iter().zip(is_static).map(closure).collect();
        Layout { homes, closures, globals: self.globals }
    }

    /// The largest set of functions that refer only to globals and to each other, and whose
    /// closures from different evaluations cannot be told apart.
    fn static_functions(&self) -> Vec<bool> {
        let mut users = vec![Vec::new(); self.functions.len()];
        let mut dynamic = Vec::new();
        for (index, function) in self.functions.iter().enumerate() {
            let mut needs_closure = function.escapes && !function.once;
            for var in &function.free {
                let variable = &self.variables[var.0 as usize];
                match variable.meaning {
                    Meaning::Function(proc, _) => users[proc.index()].push(index),
                    _ => needs_closure |= variable.home == Home::Register,
                }
            }
            if needs_closure {
                dynamic.push(index);
            }
        }
        let mut is_static = vec![true; self.functions.len()];
        while let Some(index) = dynamic.pop() {
            is_static[index] = false;
            dynamic.append(&mut users[index]);
        }
        is_static
    }
}
