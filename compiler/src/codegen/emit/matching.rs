//! The code of a match: its decision graph, the slow chain, `otherwise`, and then the bodies.
//!
//! The graph cannot decide on an unbound variable, since another part of the subject may still
//! exclude the rule. It then goes to the slow chain, which tries whole rules with `Entail` and
//! binds the same registers.
//!
//! A guard ends a stage of the match. If it is false, the next stage looks at the subjects afresh.

use ozvm_bytecode::{Case, CompareOp, Instr, Load, Reg, Rhs};

use super::{Dest, Emitter};
use crate::codegen::assembler::{Label, dst};
use crate::codegen::decision::{Branch, Next, Node, Step};
use crate::codegen::rows::Occurrence;
use crate::codegen::tree::{Expr, Selector, Stage};

/// The registers and labels of one match.
struct Plan<'a> {
    selector: &'a Selector,
    occurrences: Vec<Reg>,
    nodes: Vec<Label>,
    /// Each rule's place in the slow chain.
    slow: Vec<Label>,
    bodies: Vec<Label>,
    otherwise: Label,
}

impl Plan<'_> {
    fn reg(&self, occurrence: Occurrence) -> Reg {
        self.occurrences[occurrence.index()]
    }

    fn label(&self, next: Next) -> Label {
        match next {
            Next::Node(node) => self.nodes[node],
            Next::Rule(rule) => self.bodies[rule],
            Next::Otherwise => self.otherwise,
        }
    }

    fn case(&self, branch: &Branch) -> Case {
        let load = |&(index, field)| Load { dst: dst(self.reg(field)), index };
        let loads = branch.loads.iter().map(load).collect();
        Case { key: branch.key, loads, target: self.label(branch.next) }
    }
}

impl Emitter<'_> {
    pub(super) fn matching(&mut self, stages: &[Stage], otherwise: &Expr, dest: Dest) {
        let end = self.asm.label();
        let (guarded, last) = match stages {
            [guarded @ .., last] if last.guard.is_none() => (guarded, Some(last)),
            _ => (stages, None),
        };
        guarded.iter().for_each(|stage| self.guarded_stage(stage, end, dest));
        if let Some(Stage { selector, bodies, .. }) = last {
            let plan = self.choose_rule(selector);
            self.expr(otherwise, dest);
            for (rule, body) in bodies.iter().enumerate() {
                self.join(end, dest, selector.span);
                self.enter_rule(&plan, rule);
                self.expr(body, dest);
            }
        } else {
            self.expr(otherwise, dest);
        }
        self.asm.place(end);
    }

    /// Falls through if it chooses no body.
    fn guarded_stage(&mut self, stage: &Stage, end: Label, dest: Dest) {
        let Stage { selector, guard, bodies } = stage;
        let (plan, next) = (self.choose_rule(selector), self.asm.label());
        self.asm.jump(next, selector.span);
        for (rule, body) in bodies.iter().enumerate() {
            self.enter_rule(&plan, rule);
            if let Some(guard) = guard
                && rule + 1 == bodies.len()
            {
                let yes = self.asm.label();
                self.expr(guard, Dest::Branch { yes, no: next });
                self.asm.place(yes);
            }
            self.expr(body, dest);
            self.join(end, dest, selector.span);
        }
        self.asm.place(next);
    }

    pub(super) fn destructure(&mut self, selector: &Selector, otherwise: &Expr) {
        let plan = self.choose_rule(selector);
        // `otherwise` raises by itself, but perhaps in a call that seems to return.
        self.raise(otherwise, false, selector.span);
        self.enter_rule(&plan, 0);
    }

    /// Goes to the body of the rule that matches, and falls through if none does.
    fn choose_rule<'s>(&mut self, selector: &'s Selector) -> Plan<'s> {
        let Selector { subjects, heads, graph, span } = selector;
        let mut occurrences = self.values(subjects).into_vec();
        occurrences.resize_with(graph.occurrences, || self.asm.register());
        let plan = Plan {
            selector,
            occurrences,
            nodes: self.asm.labels(graph.nodes.len()),
            slow: self.asm.labels(heads.len()),
            bodies: self.asm.labels(heads.len()),
            otherwise: self.asm.label(),
        };
        self.asm.jump(plan.label(graph.root), *span);
        for (node, &label) in graph.nodes.iter().zip(&plan.nodes).rev() {
            self.asm.place(label);
            self.node(&plan, node);
        }
        for (rule, &label) in plan.slow.iter().enumerate() {
            self.asm.place(label);
            self.entail(&plan, rule);
        }
        self.asm.place(plan.otherwise);
        plan
    }

    fn node(&mut self, plan: &Plan, node: &Node) {
        let span = plan.selector.span;
        let (default, undecided) = (plan.label(node.default), plan.slow[node.rule]);
        match node.step {
            Step::Switch { value, ref cases, waits } => {
                let value = plan.reg(value);
                let cases = cases.iter().map(|branch| plan.case(branch)).collect();
                self.asm.emit(Instr::Switch { value, cases, default, undecided, waits }, span);
            }
            Step::Field { record, feature, field, next } => {
                let (record, dst) = (plan.reg(record), dst(plan.reg(field)));
                let (missing, undecided) = (default, Some(undecided));
                self.asm.emit(Instr::Field { record, feature, missing, undecided, dst }, span);
                self.asm.jump(plan.label(next), span);
            }
            Step::Is { value, tag, next, waits } => {
                let (value, Selector { subjects, heads, .. }) = (plan.reg(value), plan.selector);
                // `Compare` always waits for an unbound value, so a `Switch` has to look for one.
                if !waits {
                    let (cases, default) = (Box::default(), self.asm.label());
                    self.asm.emit(Instr::Switch { value, cases, default, undecided, waits }, span);
                    self.asm.place(default);
                }
                let lhs = self.value(&heads[node.rule].tags[tag as usize - subjects.len()]);
                let (op, rhs) = (CompareOp::Eq, Rhs::Reg(value));
                self.asm.emit(Instr::Compare { op, lhs, rhs, when: false, target: default }, span);
                self.asm.jump(plan.label(next), span);
            }
            Step::Entail => {
                self.entail(plan, node.rule);
                self.asm.jump(default, span);
            }
        }
    }

    fn entail(&mut self, plan: &Plan, rule: usize) {
        let Selector { subjects, heads, span, .. } = plan.selector;
        let head = &heads[rule];
        let subjects = plan.occurrences[..subjects.len()].iter().copied();
        let args = subjects.chain(head.tags.iter().map(|tag| self.value(tag))).collect();
        let binds = head.binds.iter().map(|&(_, occurrence)| dst(plan.reg(occurrence))).collect();
        let target = plan.bodies[rule];
        self.asm.emit(Instr::Entail { pattern: head.pattern, args, binds, target }, *span);
    }

    fn enter_rule(&mut self, plan: &Plan, rule: usize) {
        self.asm.place(plan.bodies[rule]);
        for &(var, occurrence) in &plan.selector.heads[rule].binds {
            self.define(var, plan.reg(occurrence), plan.selector.span);
        }
    }
}
