//! Compares the JIT with the interpreter on generated programs; see `docs/differential-testing.md`.

mod generate;
mod grammar;
mod literals;
mod program;
mod random;
mod run;
mod shrink;

use std::collections::HashSet;
use std::sync::Mutex;
use std::{env, ptr, thread};

use generate::BATCH;
use ozvm::Language;
use program::{Program, Shape};
use run::{Counters, REFERENCE, Runner};

/// Each waits for the compiler, so that a failure repeats. With a threshold up to 15, a program's
/// function is optimised while it warms up; with a higher one its quick code meets the late arguments.
const MODES: [&str; 11] = [
    "--jit-threshold 15",
    "--jit-threshold 10 --stress gc",
    "--tier jit",
    "--jit-threshold 12 --stress deopt",
    "--jit-threshold 3",
    "--jit-threshold 10 --stress preempt",
    "--jit-threshold 20",
    "--jit-threshold 10 --stress gc,preempt,deopt",
    "--jit-threshold 7",
    "--jit-threshold 25 --stress gc",
    "--tier jit --stress gc",
];

fn setting(name: &str, default: u64) -> u64 {
    env::var(format!("DIFFERENTIAL_{name}")).map_or(default, |value| value.parse().expect(name))
}

/// What is wrong with a batch in this mode. The interpreter must first run it without complaint.
fn fault(runner: &Runner, batch: &[Program], mode: &str) -> Option<String> {
    let reference = runner.run(batch, REFERENCE);
    match reference.complaint() {
        complaint if mode == REFERENCE => complaint,
        Some(_) => None,
        None => runner.run(batch, mode).difference(&reference),
    }
}

fn report(runner: &Runner, batch: Vec<Program>, mode: &str, first_seen: &str) -> String {
    let start = batch[0].seed;
    let batch = shrink::shrink(batch, &|smaller| fault(runner, smaller, mode).is_some());
    let seeds: Vec<_> = batch.iter().map(|program| program.seed).collect();
    let nodes: usize = batch.iter().map(|program| program.body.nodes().len()).sum();
    let fault = fault(runner, &batch, mode).unwrap_or(format!("only once: {first_seen}"));
    format!(
        "FAILED in the batch at {start}: seeds {seeds:?} with {mode}, shrunk to {nodes} nodes\n\
         {fault}\n{}",
        program::source(&batch)
    )
}

/// Runs a batch in the interpreter and in the next `modes` modes of the rotation.
fn check(runner: &Runner, batch: Vec<Program>, modes: u64) -> Result<Vec<Counters>, String> {
    let reference = runner.run(&batch, REFERENCE);
    if let Some(complaint) = reference.complaint() {
        return Err(report(runner, batch, REFERENCE, &complaint));
    }
    // Batches alternate between the two languages, and both get every mode.
    let first = batch[0].seed / BATCH / 2 * modes;
    let mut counters = Vec::new();
    for mode in (first..first + modes).map(|index| MODES[index as usize % MODES.len()]) {
        let run = runner.run(&batch, mode);
        if let Some(difference) = run.difference(&reference) {
            return Err(report(runner, batch, mode, &difference));
        }
        counters.push(run.counters);
    }
    Ok(counters)
}

#[test]
fn the_jit_agrees_with_the_interpreter() {
    let (first, count, modes) = (setting("SEED", 0), setting("COUNT", 360), setting("MODES", 2));
    let most_failures = setting("FAILURES", 1) as usize;
    let binary = env::var_os("DIFFERENTIAL_BINARY").unwrap_or(env!("CARGO_BIN_EXE_ozvm").into());
    let seeds: Vec<u64> = (first..first + count).collect();
    let batches = Mutex::new(seeds.chunk_by(|a, b| a / BATCH == b / BATCH));
    let (totals, failures) = (Mutex::new(Counters::new()), Mutex::new(0));
    let next =
        || batches.lock().unwrap().next().filter(|_| *failures.lock().unwrap() < most_failures);
    let work = || {
        let runner = Runner::new(binary.clone().into());
        while let Some(seeds) = next() {
            match check(&runner, seeds.iter().copied().map(generate::program).collect(), modes) {
                Ok(counters) => {
                    let programs = ("programs that agree".into(), seeds.len() as u64);
                    for (name, count) in counters.into_iter().flatten().chain([programs]) {
                        *totals.lock().unwrap().entry(name).or_default() += count;
                    }
                }
                Err(report) => {
                    println!("{report}");
                    *failures.lock().unwrap() += 1;
                }
            }
        }
    };
    thread::scope(|scope| (0..setting("JOBS", 1)).for_each(|_| drop(scope.spawn(work))));
    let totals = totals.into_inner().unwrap();
    totals.iter().for_each(|(name, count)| println!("{name:30}{count}"));
    assert_eq!(failures.into_inner().unwrap(), 0, "batches failed");
    let native = totals["runs with a native main"];
    assert!(native * 10 >= count * modes * 9, "only {native} runs reached native code");
    let optimised = totals["runs with an optimised main"];
    assert!(count < 100 || optimised * 2 >= native, "only {optimised} runs were optimised");
}

#[test]
fn every_form_is_generated_in_each_of_its_languages() {
    let mut seen = HashSet::new();
    for program in (0..4000).map(generate::program) {
        for node in program.body.nodes() {
            if let Shape::Form { form, .. } = node.shape {
                seen.insert((ptr::from_ref(form), program.language == Language::Oz));
            }
        }
    }
    for form in grammar::FORMS.iter() {
        for language in [Language::L, Language::Oz] {
            let Some(text) = form.text(language) else { continue };
            assert!(seen.contains(&(ptr::from_ref(form), language == Language::Oz)), "{text}");
        }
    }
}

#[test]
fn shrinking_keeps_the_fault_and_little_else() {
    let fails = |batch: &[Program]| batch.iter().any(|program| program.text().contains(" div "));
    for start in [0, BATCH] {
        let batch = shrink::shrink((start..start + BATCH).map(generate::program).collect(), &fails);
        let [program] = &batch[..] else { panic!("{} programs are left", batch.len()) };
        assert!(fails(&batch) && program.body.nodes().len() <= 8, "{}", program.text());
        assert!(program.warm.is_empty() && program.late.is_empty());
        let runner = Runner::new(env!("CARGO_BIN_EXE_ozvm").into());
        assert_eq!(fault(&runner, &batch, REFERENCE), None);
    }
}
