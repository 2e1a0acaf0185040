//! The verifier refuses each kind of malformed unit, and says where the fault is.

use ozvm_bytecode::{
    Callee, Const, ConstId, Dst, Handler, Instr, PatternId, PatternNode, Pc, Proc, ProcId, Reg,
    Shape, Signature, SourceFile, Span, Unit, verify,
};

const RETURN: Instr = Instr::Return { src: Reg(1) };

fn unit(code: &[Instr]) -> Unit {
    let main = Proc {
        name: "main".into(),
        span: Span::default(),
        signature: Signature::UNARY,
        captures: 0,
        alternate: None,
        registers: 3,
        code: code.to_vec(),
        spans: vec![Span::default(); code.len()],
        handlers: Vec::new(),
    };
    Unit {
        files: vec![SourceFile { name: "test".into(), text: String::new(), library: false }],
        consts: vec![Const::Int(1.into()), Const::Atom("a".into())],
        shapes: Vec::new(),
        patterns: vec![vec![PatternNode::Cons, PatternNode::Any]],
        builtins: Vec::new(),
        globals: 0,
        procs: vec![main],
        main: ProcId(0),
    }
}

#[track_caller]
fn assert_refused(unit: &Unit, expected: &str) {
    let message = verify(unit).unwrap_err().to_string();
    assert!(message.contains(expected), "{message}");
}

fn back_to(target: u32) -> Instr {
    Instr::Loop { dsts: Box::default(), srcs: Box::default(), target: Pc(target) }
}

fn branch_to(target: u32) -> Instr {
    Instr::Test { cond: Reg(1), when: true, target: Pc(target) }
}

#[test]
fn well_formed_code_passes() {
    verify(&unit(&[branch_to(3), branch_to(4), back_to(1), back_to(0), RETURN])).unwrap();
}

#[test]
fn registers() {
    let copy = |dst, src| unit(&[Instr::Move { dst: Dst(dst), src: Reg(src) }, RETURN]);
    assert_refused(&copy(0, 1), "proc0 `main`: @0 Move: Dst(r0) is out of range");
    assert_refused(&copy(1, 3), "Reg(r3) is out of range");
    assert_refused(&copy(1, 2), "r2 may be read before it is written");
}

#[test]
fn control_flow() {
    assert_refused(&unit(&[branch_to(0)]), "runs off its end");
    assert_refused(&unit(&[branch_to(0), RETURN]), "Pc(@0) is out of range");
    assert_refused(&unit(&[back_to(1), RETURN]), "Pc(@1) is out of range");
    assert_refused(&unit(&[branch_to(2), branch_to(2), back_to(1)]), "jumps into the loop");
    assert_refused(&unit(&[branch_to(1), branch_to(3), back_to(0), back_to(1)]), "overlaps");
}

#[test]
fn calls() {
    let call = |width, args: &[Reg]| {
        let (callee, signature) = (Callee::Static(ProcId(0)), Signature::tupled(width));
        unit(&[Instr::TailCall { callee, signature, args: args.into() }])
    };
    assert_refused(&call(1, &[]), "0 arguments instead of 1");
    assert_refused(&call(2, &[Reg(1); 2]), "proc0 takes (1)");
}

#[test]
fn handlers() {
    let with = |ranges: &[(u32, u32)]| {
        let mut unit = unit(&[branch_to(1), branch_to(2), branch_to(3), RETURN]);
        unit.procs[0].handlers.extend(ranges.iter().map(|&(start, end)| Handler {
            start: Pc(start),
            end: Pc(end),
            exception: Dst(2),
            target: Pc(3),
        }));
        unit
    };
    verify(&with(&[(0, 1), (1, 2), (0, 3)])).unwrap();
    assert_refused(&with(&[(0, 4)]), "misplaced");
    assert_refused(&with(&[(0, 3), (1, 2)]), "overlaps");
}

#[test]
fn tables() {
    let mut forwards = unit(&[RETURN]);
    forwards.consts.push(Const::Cons(ConstId(0), ConstId(2)));
    assert_refused(&forwards, "k2: it refers forwards");

    let mut unsorted = unit(&[RETURN]);
    unsorted.shapes.push(Shape { label: ConstId(1), features: vec![ConstId(1), ConstId(0)] });
    assert_refused(&unsorted, "out of order");

    let (args, binds) = ([Reg(1)].into(), Box::default());
    let entail = Instr::Entail { pattern: PatternId(0), args, binds, target: Pc(1) };
    assert_refused(&unit(&[entail, RETURN]), "lacks subpatterns");
}

#[test]
fn alternates() {
    let pair = |primary, alternate| {
        let mut unit = unit(&[RETURN]);
        let code = vec![Instr::Return { src: Reg::CLOSURE }];
        let second = Proc { signature: alternate, code, ..unit.procs[0].clone() };
        let first = Proc { signature: primary, alternate: Some(ProcId(2)), ..second.clone() };
        unit.procs.extend([first, second]);
        unit
    };
    let mut unit = pair(Signature::function(0), Signature::procedure(1));
    verify(&unit).unwrap();
    unit.consts.push(Const::Closure(ProcId(2)));
    assert_refused(&unit, "a closure of the alternate");
    assert_refused(&pair(Signature::function(1), Signature::procedure(1)), "alternate takes {1}");
}

#[test]
fn captures_are_set_only_in_new_closures() {
    let with = |code: &[Instr]| {
        let mut unit = unit(&[code, &[RETURN]].concat());
        unit.procs.push(Proc { captures: 1, ..Proc::idle() });
        unit
    };
    let make = || Instr::Closure { dst: Dst(2), proc: ProcId(1), captures: [Reg(1)].into() };
    let set = |closure, index| Instr::SetCapture { closure: Reg(closure), index, src: Reg(1) };
    let copy = |dst, src| Instr::Move { dst: Dst(dst), src: Reg(src) };
    verify(&with(&[make(), set(2, 0), copy(1, 2), set(1, 0)])).unwrap();
    assert_refused(&with(&[make(), set(2, 1)]), "@1 SetCapture: r2 is no new closure with a");
    assert_refused(&with(&[make(), set(1, 0)]), "r1 is no new closure");
    assert_refused(&with(&[set(0, 0)]), "r0 is no new closure");
    assert_refused(&with(&[make(), copy(2, 1), set(2, 0)]), "r2 is no new closure");
    assert_refused(&with(&[copy(2, 1), branch_to(3), make(), set(2, 0)]), "r2 is no new closure");
}

#[test]
fn holes_are_filled_only_in_new_blocks() {
    let make = || Instr::Cons { dst: Dst(2), head: Reg(1), tail: Reg(1) };
    let fill = || Instr::FillHole { block: Reg(2), src: Reg(1) };
    let constant = || Instr::Const { dst: Dst(2), value: ConstId(0) };
    let round = |src| Instr::Loop { dsts: [Dst(2)].into(), srcs: [Reg(src)].into(), target: Pc(1) };
    let refusal = "FillHole: r2 may be no list cell or record";
    verify(&unit(&[make(), fill(), make(), round(2)])).unwrap();
    assert_refused(&unit(&[constant(), fill(), RETURN]), refusal);
    assert_refused(&unit(&[constant(), branch_to(3), make(), fill(), RETURN]), refusal);
    assert_refused(&unit(&[make(), fill(), round(1)]), refusal);

    let mut caught = unit(&[make(), branch_to(2), fill(), RETURN]);
    let handler = Handler { start: Pc(1), end: Pc(2), exception: Dst(1), target: Pc(2) };
    caught.procs[0].handlers = vec![handler];
    verify(&caught).unwrap();
    for handler in [Handler { exception: Dst(2), ..handler }, Handler { start: Pc(0), ..handler }] {
        caught.procs[0].handlers = vec![handler];
        assert_refused(&caught, refusal);
    }
}
