//! `ozvm compile`, imports of compiled functors, and Mozart's commands.

mod support;

use std::fs;
use std::path::Path;
use std::process::Command;

use support::project::Project;

const MAIN: &str = "functor import Application System Lib at 'lib/Lib.ozf' define
   {System.show {Lib.double 21}#{Map {Application.getArgs plain} StringToAtom}}
   {Application.exit 7}
end";
const LIB: &str = "functor export Double define fun {Double X} 2 * X end end";

fn project() -> Project {
    let project = Project::new("val () = show (CommandLine.arguments ())");
    fs::create_dir(project.0.join("lib")).unwrap();
    project.write("Main.oz", MAIN);
    project.write("lib/Lib.oz", LIB);
    project
}

/// With the built commands on the path.
fn shell(project: &Project, script: &str) -> (Option<i32>, String) {
    let installed = Path::new(env!("CARGO_BIN_EXE_ozc")).parent().unwrap();
    let ended = Command::new("sh")
        .args(["-c", &format!("exec 2>&1; {script}")])
        .env("PATH", format!("{}:{}", installed.display(), std::env::var("PATH").unwrap()))
        .current_dir(&project.0)
        .output()
        .unwrap();
    (ended.status.code(), String::from_utf8(ended.stdout).unwrap())
}

#[test]
fn a_makefile_for_mozart_works_and_its_results_need_no_source() {
    let project = project();
    let build = "ozc -c lib/Lib.oz -o lib/Lib.ozf && ozc -c Main.oz && ozc -x Main.oz -o main
                 ozc -v --nowarnunused -x Main.oz && rm Main.oz lib/Lib.oz";
    assert_eq!(shell(&project, build), (Some(0), String::new()));
    for run in [
        "ozengine Main.ozf",
        "./main",
        "./Main",
        "ozengine main",
        "ozvm Main.ozf --",
        "ozvm main --",
        "cd lib; ../main",
    ] {
        assert_eq!(
            shell(&project, &format!("{run} a --help -v")),
            (Some(7), "42#[a '--help' '-v']\n".into()),
            "{run}"
        );
    }
}

#[test]
fn a_failed_compilation_keeps_the_old_file() {
    let project = project();
    project.output("compile lib/Lib.oz");
    let old = fs::read(project.0.join("Lib.ozf")).unwrap();
    for (source, status, message) in [
        ("functor define Y = X end", 2, "lib/Lib.oz:1:20"),
        ("functor export C prepare C = {NewCell 0} define skip end", 2, "cannot pickle a cell"),
        ("functor prepare raise early end define skip end", 1, "early"),
    ] {
        project.write("lib/Lib.oz", source);
        let (found, errors) = shell(&project, "ozc -c lib/Lib.oz");
        assert!(found == Some(status) && errors.contains(message), "{errors}");
        assert_eq!(fs::read(project.0.join("Lib.ozf")).unwrap(), old);
    }
    project.refuses("compile Main.oz -o Main.oz", "names a source file");
}

#[test]
fn an_import_takes_the_compiled_file_and_else_the_source() {
    let project = project();
    let first = |project: &Project| project.ozvm("Main.oz").stdout[..2].to_owned();
    assert_eq!(first(&project), "42");
    project.output("compile lib/Lib.oz -o lib/Lib.ozf");
    project.write("lib/Lib.oz", LIB.replace("2 *", "3 *"));
    assert_eq!(first(&project), "42");
    project.write("link.oz", "{Show {{Module.link ['lib/Lib.ozf']}.1.double 4}#{Functor.is {Pickle.load 'lib/Lib.ozf'}}}");
    assert_eq!(project.output("link.oz"), "8#true\n");
    project.write("lib/Lib.ozf", b"\x02\x02\x02 one of Mozart's");
    assert_eq!(first(&project), "63");
}

#[test]
fn require_and_prepare_run_when_a_functor_is_compiled() {
    let project = project();
    project.write(
        "Early.oz",
        "functor require Lib at 'lib/Lib.ozf' S at 'x-oz://system/System.ozf' prepare {S.show compiling} N = {Lib.double 2}
         import System define {System.show N#{Lib.double N}} end",
    );
    assert_eq!(project.output("compile Early.oz"), "compiling\n");
    fs::remove_dir_all(project.0.join("lib")).unwrap();
    assert_eq!(project.output("Early.ozf"), "4#8\n");
}

#[test]
fn every_command_takes_a_compiled_program_and_none_takes_mere_data() {
    let project = project();
    project.write("data.oz", "point(x:1)");
    assert_eq!(project.output("compile main.l") + &project.output("compile data.oz"), "");
    assert_eq!(project.output("main.ozf -- x"), "[\"x\"]\n");
    assert!(project.output("disasm main.ozf").contains("Builtin"));
    assert!(project.output("disasm main.ozf --asm").contains("ret"));
    assert!(project.output("compare main.ozf").contains("printed the same"));
    assert_eq!(project.ozvm("profile main.ozf").status, Some(0));
    project.refuses("data.ozf", "holds a value, not a functor or a program");
}
