//! Dropping a machine frees it. This test has its process to itself, since it measures that.

#![cfg(target_os = "linux")]

use ozvm::{Language, Options, Tier, Vm};

/// The resident pages, and the mappings that hold native code.
fn usage() -> (usize, usize) {
    let read = |path| std::fs::read_to_string(path).unwrap();
    let is_code = |line: &&str| line.contains("r-xp") && line.split_whitespace().count() == 5;
    let resident = read("/proc/self/statm").split(' ').nth(1).unwrap().parse().unwrap();
    (resident, read("/proc/self/maps").lines().filter(is_code).count())
}

#[test]
fn dropping_a_machine_frees_its_heap_and_code() {
    let mut resident_after = Vec::new();
    let (start, mappings) = usage();
    for _ in 0..6 {
        let mut options = Options::default();
        options.tier = Tier::Jit;
        let mut vm = Vm::new(Language::L, options).unwrap();
        vm.load("large", "val kept = List.tabulate (5000000, abs)").unwrap();
        let (peak, with_code) = usage();
        drop(vm);
        let (resident, without_code) = usage();
        assert!(with_code > mappings && without_code == mappings);
        assert!(resident - start < (peak - start) / 3, "{start} {peak} {resident}");
        resident_after.push(resident);
    }
    assert!(resident_after[5] < resident_after[1] + 1000, "{resident_after:?}");
}
