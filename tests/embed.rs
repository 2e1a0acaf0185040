//! The `ozvm` crate as a library.

use std::cell::Cell;
use std::rc::Rc;

use ozvm::{Atom, Capture, Language, Native, Options, Record, Status, Stress, Tier, Value, Vm};

/// Runs a test with a machine of each language, tier and stress.
fn everywhere(test: impl Fn(&mut Vm, &dyn Fn(&'static str, &'static str) -> &'static str)) {
    let stressed = Stress { gc: true, preempt: true, deopt: true };
    for language in [Language::L, Language::Oz] {
        for (tier, stress) in [
            (Tier::Interp, Stress::default()),
            (Tier::Jit, Stress::default()),
            (Tier::Auto, stressed),
        ] {
            let mut options = Options::default();
            (options.tier, options.stress, options.verify_heap) = (tier, stress, true);
            options.max_heap_bytes = Some(16 << 20);
            test(&mut Vm::new(language, options).unwrap(), &|l, oz| {
                if language == Language::L { l } else { oz }
            });
        }
    }
}

#[test]
fn values_go_there_and_back() {
    everywhere(|vm, pick| {
        let identity = vm.eval(pick("fn x => x", "fun {$ X} X end")).unwrap();
        type All = (Vec<i128>, f64, String, (bool, (), Atom), Vec<Vec<u8>>);
        let all: All = (
            vec![-1, 1 << 100],
            -0.5,
            "größe".into(),
            (true, (), Atom("a b".into())),
            vec![vec![], vec![255]],
        );
        assert_eq!(vm.call::<All>(&identity, (all.clone(),)).unwrap(), all);

        let fields = vec![("y".into(), vm.make(2).unwrap()), ("1".into(), vm.make(1).unwrap())];
        let record: Record = vm.call(&identity, (Record { label: "#".into(), fields },)).unwrap();
        assert_eq!(Vec::from_iter(record.fields.iter().map(|field| &*field.0)), ["1", "y"]);
        assert_eq!(vm.read::<i64>(&record.fields[1].1).unwrap(), 2);
        assert!(vm.call::<u8>(&identity, (256,)).unwrap_err().to_string().contains("found 256"));
    });
}

#[test]
fn handles_follow_their_values_and_belong_to_one_machine() {
    everywhere(|vm, pick| {
        let kept: Vec<Value> =
            (0..50).map(|n| vm.make((n, format!("text {n}"))).unwrap()).collect();
        let churn =
            pick("length (List.tabulate (90000, SOME))", "{System.gcDo} {Length {List.make 9000}}");
        vm.eval(churn).unwrap();
        assert!(vm.stats().get("gc.minor").unwrap() + vm.stats().get("gc.major").unwrap() > 0.0);
        for (value, n) in kept.iter().zip(0..) {
            assert_eq!(vm.read::<(i32, String)>(value).unwrap(), (n, format!("text {n}")));
        }
        let mut other = Vm::new(Language::L, Options::default()).unwrap();
        assert!(other.show(&kept[0]).is_err() && other.make(vec![&kept[0]]).is_err());
        let orphan = other.make(1.5).unwrap();
        drop(other);
        assert!(vm.read::<f64>(&orphan).unwrap_err().to_string().contains("another machine"));
    });
}

#[test]
fn reading_runs_threads_until_a_value_is_determined() {
    everywhere(|vm, pick| {
        let source = pick(
            "fun upTo (i, n) = byNeed (fn () => if i > n then [] else thread i :: upTo (i + 1, n))",
            "declare fun lazy {UpTo I N} if I > N then nil else thread I end|{UpTo I + 1 N} end end",
        );
        vm.load("lazy", &source.replace("thread i ::", "(thread i) ::")).unwrap();
        let up_to = vm.eval(pick("upTo", "UpTo")).unwrap();
        assert_eq!(vm.call::<Vec<i64>>(&up_to, (1, 4)).unwrap(), [1, 2, 3, 4]);
        let unbound = vm.eval(pick("lvar ()", "_")).unwrap();
        assert_eq!(vm.read::<i64>(&unbound).unwrap_err().status(), Status::Blocked);
        let cycle = pick(
            "let val x = lvar () in unify (x, 1 :: 2 :: x); x end",
            "local X = 1|2|X in X end",
        );
        let cycle = vm.eval(cycle).unwrap();
        assert!(vm.read::<Vec<i64>>(&cycle).unwrap_err().to_string().contains("cyclic"));
    });
}

#[test]
fn rust_functions_wait_for_their_arguments_and_run_once() {
    everywhere(|vm, pick| {
        let calls = Rc::new(Cell::new(0));
        let counted = calls.clone();
        let sum = move |(numbers, start): (Vec<i64>, i64)| {
            counted.set(counted.get() + 1);
            Ok(start + numbers.iter().sum::<i64>())
        };
        vm.register(pick("sum", "Sum"), sum).unwrap();
        let source = pick(
            "foldl (fn (n, total) => sum ([n, thread 1], total)) 0 (List.tabulate (100, abs))",
            "for N in 0..99 sum:Add do {Add {Sum [N thread 1 end] 0}} end",
        );
        let total = vm.eval(source).unwrap();
        assert_eq!((vm.read::<i64>(&total).unwrap(), calls.get()), (5050, 100));
    });
}

#[test]
fn errors_and_panics_of_rust_functions_are_exceptions() {
    everywhere(|vm, pick| {
        let risky =
            |(n,): (i64,)| if n == 0 { Err("zero".into()) } else { Ok([7][n as usize - 1]) };
        vm.register(pick("risky", "Risky"), risky).unwrap();
        let guarded = pick(
            "fn n => Int.toString (risky n) handle Fail why => why",
            "fun {$ N} try {Risky N} catch error(host(failed Why) ...) then Why end end",
        );
        let guarded = vm.eval(guarded).unwrap();
        let answers = [1, 0, 2].map(|n| vm.call::<String>(&guarded, (n,)).unwrap());
        assert_eq!(answers, ["7", "zero", "a function of the host panicked"]);
        assert!(vm.call::<String>(&guarded, (0.5,)).unwrap().starts_with("expected an integer"));
    });
}

#[test]
fn a_machine_goes_on_after_each_kind_of_error() {
    everywhere(|vm, pick| {
        let source = pick(
            "fun deep n = 1 + deep n\nfun spin n = spin n\nfun invert n = 12 div n",
            "declare fun {Deep N} 1 + {Deep N} end\nfun {Spin N} {Spin N} end\nfun {Invert N} 12 div N end",
        );
        vm.load("errors", source).unwrap();
        let invert = vm.eval(pick("invert", "Invert")).unwrap();
        let error = vm.call::<i64>(&invert, (0,)).unwrap_err();
        assert!(
            error.status() == Status::UncaughtException && error.to_string().contains("errors:3:"),
            "{error}"
        );
        for (source, status) in [
            ("(", Status::Refused),
            (pick("invert 0", "{Invert 0}"), Status::UncaughtException),
            (pick("lvar () + 1", "_ + 1"), Status::Blocked),
            (pick("exit 3", "{Application.exit 3} unit"), Status::Exited(3)),
            (pick("Foreign.load \"\"", "{Foreign.load ''}"), Status::UncaughtException),
        ] {
            assert_eq!(vm.eval(source).unwrap_err().status(), status, "{source}");
            assert_eq!(vm.call::<i64>(&invert, (4,)).unwrap(), 3);
        }
        assert_eq!(
            vm.call::<i64>(&invert, (1, 2, 3)).unwrap_err().status(),
            Status::UncaughtException
        );

        let (spin, interrupter) =
            (vm.eval(pick("spin", "Spin")).unwrap(), vm.interrupter().unwrap());
        std::thread::spawn(move || interrupter.interrupt());
        assert_eq!(vm.call::<()>(&spin, (0,)).unwrap_err().status(), Status::Interrupted);
        assert_eq!(vm.call::<i64>(&invert, (6,)).unwrap(), 2);
    });
}

#[test]
fn it_goes_on_after_running_out_of_memory() {
    let mut options = Options::default();
    options.max_heap_bytes = Some(8 << 20);
    let mut vm = Vm::new(Language::L, options).unwrap();
    vm.load("deep", "fun deep n = 1 + deep n").unwrap();
    assert_eq!(vm.eval("deep 0").unwrap_err().status(), Status::LimitReached);
    assert_eq!(vm.make("x".repeat(20 << 20)).unwrap_err().status(), Status::LimitReached);
    let length = vm.eval("length (List.tabulate (100000, abs))").unwrap();
    assert_eq!(vm.read::<i64>(&length).unwrap(), 100000);
}

#[test]
fn a_call_returns_while_other_threads_stay_busy() {
    let (output, errors, mut options) =
        (Capture::default(), Capture::default(), Options::default());
    (options.output, options.errors) = (Box::new(output.clone()), Box::new(errors.clone()));
    let mut vm = Vm::new(Language::L, options).unwrap();
    vm.load("busy", "fun spin () = spin () val () = (spawn spin; print \"started\")").unwrap();
    let careless = vm.eval("fn () => (spawn (fn () => raise Div); delay 5; 1)").unwrap();
    assert_eq!(vm.call::<i64>(&careless, ()).unwrap(), 1);
    assert_eq!(output.take(), "started");
    assert!(errors.take().contains("uncaught exception Div"));
}

#[test]
fn native_data_is_dropped_when_it_is_unreachable_or_its_machine_is() {
    let data = Rc::new(5u8);
    let mut vm = Vm::new(Language::Oz, Options::default()).unwrap();
    vm.define("Kept", Native(data.clone())).unwrap();
    for _ in 0..100_000 {
        vm.make(Native(data.clone())).unwrap();
    }
    assert!(Rc::strong_count(&data) < 20_000);
    let kept = vm.eval("{System.gcDo} Kept").unwrap();
    assert_eq!(Rc::strong_count(&data), 2);
    assert!(vm.read::<Native<u32>>(&kept).is_err());
    assert_eq!(*vm.read::<Native<u8>>(&kept).unwrap().0, 5);
    drop(vm);
    assert_eq!(Rc::strong_count(&data), 1);
}

#[test]
fn two_machines_run_in_two_threads() {
    let meeting = std::sync::Barrier::new(2);
    let work = |language, source, name| {
        let mut vm = Vm::new(language, Options::default()).unwrap();
        vm.load("fib", source).unwrap();
        let fib = vm.eval(name).unwrap();
        let mut round = || {
            meeting.wait();
            vm.call::<i64>(&fib, (27,)).unwrap()
        };
        [(); 5].map(|()| round())
    };
    std::thread::scope(|scope| {
        let ml = scope.spawn(|| {
            work(Language::Sml, "fun fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)", "fib")
        });
        let oz = work(
            Language::Oz,
            "declare fun {F N} if N < 2 then N else {F N-1} + {F N-2} end end",
            "F",
        );
        assert_eq!((ml.join().unwrap(), oz), ([196418; 5], [196418; 5]));
    });
}
