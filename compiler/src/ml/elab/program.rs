//! The top level of a program, and the files that it names with `use`.

use std::fs;
use std::path::{Path, PathBuf};

use ozvm_bytecode::{SourceFile, Span};
use rustc_hash::FxHashMap;

use super::env::{Binding, Meaning, Scope};
use super::{Context, Elaborator};
use crate::ir::{Expr, Literal, Stmt};
use crate::ml::Result;
use crate::ml::ast::{Dec, Exp, ExpKind, Ident, PatKind};
use crate::ml::parser::Reader;
use crate::ml::symbol::Symbol;
use crate::{Diagnostic, Language, MAX_SOURCE_BYTES, build, text};

/// What finding a file counts as, in bytes of source, so that empty ones cannot multiply forever.
const USE_COST: usize = 1024;

#[derive(Default)]
pub struct TopLevel {
    pub stmts: Vec<Stmt>,
    /// In a piece, the names that declarations other than `open` have bound, in order.
    pub names: Vec<Symbol>,
    /// The statements that bind `it`.
    its: Vec<usize>,
    /// Each file that has been read, and whether that is still going on.
    files: FxHashMap<PathBuf, bool>,
}

/// A file's name as the source gives it.
type FileName = (String, Span);

pub fn misplaced_use(span: Span) -> Diagnostic {
    Diagnostic::new(span, "`use` works only at the top level, on a string literal")
        .with_help("files are read when the program is compiled; write `use \"file.sml\";`")
}

/// Looks where Poly/ML does, and then beside the file that asks.
fn find(name: &str, user: &str) -> Option<PathBuf> {
    let directories = [Path::new(""), Path::new(user).parent().unwrap_or(Path::new(""))];
    let names = ["", ".ML", ".sml"].map(|suffix| format!("{name}{suffix}"));
    let mut paths = directories.iter().flat_map(|dir| names.iter().map(|name| dir.join(name)));
    paths.find(|path| path.is_file())
}

fn read(path: &Path) -> std::io::Result<String> {
    if fs::metadata(path)?.len() > MAX_SOURCE_BYTES as u64 {
        return Err(std::io::ErrorKind::FileTooLarge.into());
    }
    Ok(text::decode(&fs::read(path)?))
}

fn file_name(exp: &Exp) -> Option<FileName> {
    match &exp.kind {
        ExpKind::Literal(Literal::String(name)) => Some((text::utf8_or_latin1(name), exp.span)),
        _ => None,
    }
}

impl Elaborator {
    /// The first file, after the library code that it needs.
    pub(super) fn program(&mut self) -> Result<Expr> {
        self.load_prelude()?;
        self.scope = Scope::new(self.initial_env());

        let mut reader = Reader::new(0, self.context.language, &mut self.symbols);
        let mut top = self.outermost_file(0, &mut reader)?;

        // An `it` that nothing reads must not keep its value, perhaps a stream, alive.
        for index in top.its {
            if let Stmt::Let(var, value) = &mut top.stmts[index]
                && !self.is_used(*var)
            {
                let placeholder = build::literal(Literal::Unit, value.span);
                top.stmts[index] = Stmt::Do(std::mem::replace(value, placeholder));
            }
        }

        let mut main = std::mem::take(&mut self.library.stmts);
        main.append(&mut top.stmts);
        Ok(build::block(main, build::literal(Literal::Unit, Span::default())))
    }

    /// The file that `reader` is at the start of, with those that it uses.
    pub(super) fn outermost_file(&mut self, file: u32, reader: &mut Reader) -> Result<TopLevel> {
        let mut top = TopLevel::default();
        let path = fs::canonicalize(&self.files[file as usize].name);
        top.files.extend(path.map(|path| (path, true)));
        self.file(reader, &mut top)?;
        Ok(top)
    }

    fn file(&mut self, reader: &mut Reader, top: &mut TopLevel) -> Result<()> {
        while let Some(dec) = reader.next(&self.files, &mut self.symbols)? {
            if let Some(names) = self.used_by_declaration(&dec) {
                names.into_iter().try_for_each(|name| self.use_file(name, reader, top))?;
            } else if let Err(error) = self.top_level(&dec, top) {
                // A syntax error may have cut this declaration short, so it is the better report.
                reader.rest(&self.files, &mut self.symbols)?;
                return Err(error);
            }
        }
        Ok(())
    }

    fn top_level(&mut self, dec: &Dec, top: &mut TopLevel) -> Result<()> {
        let earlier = self.scope.declared().len();
        match dec {
            Dec::Exp(exp) => self.bind_it(exp, top)?,
            _ => self.declaration(dec, &mut top.stmts)?,
        }
        if self.in_pieces && !matches!(dec, Dec::Open(_)) {
            let declared = self.scope.declared()[earlier..].iter();
            let values = declared.filter(|(_, binding)| matches!(binding, Binding::Value(_)));
            top.names.extend(values.map(|&(name, _)| name));
        }
        Ok(())
    }

    fn bind_it(&mut self, exp: &Exp, top: &mut TopLevel) -> Result<()> {
        let var = self.fresh();
        top.its.push(top.stmts.len());
        top.stmts.push(Stmt::Let(var, self.exp(exp)?));
        let it = Ident { symbol: self.symbols.intern("it"), span: exp.span };
        self.declare_variable(it, Meaning::Var(var));
        Ok(())
    }

    /// The files of `e`, `val _ = e` or `val () = e`, if all that `e` does is to use them.
    fn used_by_declaration(&self, dec: &Dec) -> Option<Vec<FileName>> {
        match dec {
            Dec::Exp(exp) => self.used_by(exp),
            Dec::Value(dec) if dec.functions.is_empty() => match &dec.plain[..] {
                [(pat, exp)]
                    if matches!(pat.kind, PatKind::Wildcard | PatKind::Literal(Literal::Unit)) =>
                {
                    self.used_by(exp)
                }
                _ => None,
            },
            _ => None,
        }
    }

    /// The files of `use "a"`, `app use ["a", "b"]`, or a sequence of these.
    fn used_by(&self, exp: &Exp) -> Option<Vec<FileName>> {
        match &exp.kind {
            ExpKind::Sequence(effects, last) => {
                let each = effects.iter().chain([&**last]).map(|exp| self.used_by(exp));
                each.collect::<Option<Vec<_>>>().map(|names| names.concat())
            }
            ExpKind::Apply(callee, arguments) => match &arguments[..] {
                [name] if self.is_use(callee) => Some(vec![file_name(name)?]),
                [action, Exp { kind: ExpKind::List(names), .. }]
                    if self.is_use(action) && self.is_iterator(callee) =>
                {
                    names.iter().map(file_name).collect()
                }
                _ => None,
            },
            _ => None,
        }
    }

    fn is_use(&self, exp: &Exp) -> bool {
        let ExpKind::Path(path) = &exp.kind else { return false };
        path.unqualified().is_some_and(|Ident { symbol, .. }| {
            &self.symbols[symbol] == "use" && self.member(None, symbol).is_none()
        })
    }

    fn is_iterator(&self, exp: &Exp) -> bool {
        let ExpKind::Path(path) = &exp.kind else { return false };
        matches!(self.source(path), "app" | "map" | "List.app" | "List.map")
    }

    /// Elaborates a file as if it stood here, in the language of its extension if that tells one.
    fn use_file(&mut self, file: FileName, reader: &mut Reader, top: &mut TopLevel) -> Result<()> {
        let (name, span) = file;
        let refuse = |message| Diagnostic::new(span, message);
        let Some(path) = find(&name, &self.files[span.file as usize].name) else {
            return Err(refuse(format!("cannot find the file `{name}`"))
                .with_help("it is neither in the working directory nor beside this file"));
        };
        let language = Language::from_path(&path).unwrap_or(self.context.language);
        if language == Language::Oz {
            return Err(refuse(format!("`{name}` is Oz, but `use` takes L or Standard ML")));
        }
        let text = read(&path).map_err(|error| refuse(format!("cannot read `{name}`: {error}")))?;
        let identity = fs::canonicalize(&path).unwrap_or_else(|_| path.clone());
        match top.files.insert(identity.clone(), true) {
            Some(true) => return Err(refuse(format!("`{name}` uses itself"))),
            Some(false) => self.expand(text.len() + USE_COST, span)?,
            None => {}
        }

        self.files.push(SourceFile { name: path.display().to_string(), text, library: false });
        reader.detour(self.files.len() as u32 - 1, language, |reader| {
            self.within(Context { language, ..self.context }, |this| {
                this.nested(1, span, |this| this.file(reader, top))
            })
        })?;
        top.files.insert(identity, false);
        Ok(())
    }
}
