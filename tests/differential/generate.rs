//! From a seed to a program that ends, and prints the same under every scheduling.

use ozvm::Language;

use crate::grammar::{FORMS, Form, Hole, Kind, STATEFUL, Type, WORDS, class, is_data};
use crate::literals::Literals;
use crate::program::{INPUTS, Name, Node, Program, STATE, Shape, constructor};
use crate::random::Random;

/// Consecutive seeds share a file and a process, which would otherwise cost more than they do.
pub const BATCH: u64 = 20;
/// The first space changes all later code, so only the last programs of a batch have guards.
const WITH_GUARDS: u64 = 3;
const WARM_ROWS: usize = 4;
const LATE_ROWS: usize = 24;

type Scope = Vec<(Name, Type)>;

struct Generator {
    language: Language,
    random: Random,
    literals: Literals,
    /// The forms of this program's topics. With a few topics each, rare pairs of forms meet.
    forms: Vec<&'static Form>,
    /// How often a letter stands for each type.
    types: Vec<(Type, usize)>,
    nodes: usize,
    used: Vec<Name>,
}

pub fn program(seed: u64) -> Program {
    let language = if (seed / BATCH).is_multiple_of(2) { Language::L } else { Language::Oz };
    let mut generator = Generator::new(seed, language);
    let scope = STATE.iter().chain(&INPUTS).map(|&(letter, ty)| (Name(letter, 0), ty)).collect();
    let size = 8 + generator.random.below(24);
    let body = generator.node(constructor("Results", language), "Results", size, &scope);
    let (warm, late) = (generator.rows(WARM_ROWS, 15), generator.rows(LATE_ROWS, 85));
    Program { seed, language, body, warm, late }
}

impl Generator {
    fn new(seed: u64, language: Language) -> Generator {
        let mut random = Random(seed);
        let mut topics: Vec<_> = FORMS.iter().map(|form| form.topic).collect();
        topics.dedup();
        topics.retain(|&topic| match topic {
            "basics" => true,
            "guards" => seed % BATCH >= BATCH - WITH_GUARDS,
            "words" if language == Language::Oz => false,
            _ => random.percent(35),
        });
        let is_chosen =
            |form: &&Form| topics.contains(&form.topic) && form.text(language).is_some();
        let forms = FORMS.iter().filter(is_chosen).collect();
        let mut types = vec![("Int", 8), ("Bool", 1)];
        for (ty, topic, weight) in [
            ("Real", "reals", 8),
            ("Pair", "tuples", 6),
            ("Record", "records", 3),
            ("Any", "changing", 8),
            ("Any", "state", 3),
            ("List", "lists", 4),
            ("Fun", "closures", 3),
            ("Curried", "closures", 1),
            ("Binary", "closures", 1),
            ("Wide", "calls", 2),
            (random.pick(&WORDS), "words", 6),
            (random.pick(&WORDS), "words", 2),
        ] {
            types.extend(topics.contains(&topic).then_some((ty, weight)));
        }
        let literals = Literals::new(language, &mut random);
        Generator { language, random, literals, forms, types, nodes: 0, used: Vec::new() }
    }

    /// Each column is wild in most rows with the given chance, and otherwise in none.
    fn rows(&mut self, count: usize, chance: usize) -> Vec<Vec<String>> {
        let columns = INPUTS.map(|(_, ty)| (ty, self.random.percent(chance)));
        let mut cell = |&(ty, wild): &(Type, bool)| {
            let wild = wild && self.random.percent(75);
            self.literals.pick(ty, wild, &mut self.random).unwrap()
        };
        (0..count).map(|_| columns.iter().map(&mut cell).collect()).collect()
    }

    /// A name that nothing has used yet is the likeliest, and an input the least likely.
    fn variable(&mut self, ty: Type, scope: &Scope) -> Option<Node> {
        let weigh = |name: Name| match name {
            Name(_, 0) => (name, 2),
            _ if self.used.contains(&name) => (name, 4),
            _ => (name, 16),
        };
        let names: Vec<_> = scope.iter().filter(|e| e.1 == ty).map(|e| weigh(e.0)).collect();
        let name = self.random.weighted(&names)?;
        self.used.push(name);
        Some(Node::leaf(ty, Shape::Variable(name)))
    }

    fn literal(&mut self, ty: Type, chance_of_wild: usize) -> Option<Node> {
        let wild = self.random.percent(chance_of_wild);
        let text = self.literals.pick(ty, wild, &mut self.random)?;
        Some(Node::leaf(ty, Shape::Literal(text)))
    }

    fn leaf(&mut self, ty: Type, scope: &Scope) -> Node {
        let variable = self.variable(ty, scope).filter(|_| !is_data(ty) || self.random.percent(80));
        variable
            .or_else(|| self.literal(ty, 40))
            .unwrap_or_else(|| self.node(constructor(ty, self.language), ty, 0, scope))
    }

    fn expression(&mut self, ty: Type, size: usize, scope: &Scope) -> Node {
        let is_in_scope = scope.iter().any(|entry| entry.1 == ty);
        // A leaf of these types would be a constant.
        let computed = if WORDS.contains(&ty) { Some("W") } else { (ty == "Bool").then_some(ty) };
        if let Some(name) = computed.filter(|_| !is_in_scope && size <= 1)
            && self.random.percent(85)
        {
            return self.node(constructor(name, self.language), ty, 0, scope);
        }
        let unused = scope.iter().filter(|entry| entry.0.1 > 0 && !self.used.contains(&entry.0));
        let unused: Vec<Type> = unused.map(|entry| entry.1).filter(|&other| other != ty).collect();
        let consumes = |form: &Form| {
            let fits = |hole: &Hole, ty| hole.ty == ty || hole.ty == "V" && WORDS.contains(&ty);
            form.holes.iter().any(|hole| unused.iter().any(|&ty| fits(hole, ty)))
        };
        let is_last = size <= 1 && ty != "Statement";
        if size == 0 || is_in_scope && !is_data(ty) && self.random.percent(70) {
            return self.leaf(ty, scope);
        }
        let weigh = |form: &'static Form| {
            let holes = form.holes.iter().filter(|hole| hole.kind != Kind::Literal).count();
            let factor = match () {
                _ if holes > size + 2 => 0,
                _ if consumes(form) => 8,
                _ if is_last => 0,
                _ if form.ty == ty || form.ty == "W" => 2,
                _ => 1,
            };
            (form, form.weight * factor)
        };
        let fitting = self.forms.iter().copied().filter(|form| form.results.contains(&ty));
        let mut forms: Vec<_> = fitting.map(weigh).collect();
        if self.literals.pick(ty, false, &mut self.random).is_none() {
            forms.push((constructor(ty, self.language), 10));
        }
        match self.random.weighted(&forms) {
            Some(form) => self.node(form, ty, size - 1, scope),
            None => self.leaf(ty, scope),
        }
    }

    fn resolve(&mut self, name: Type, letters: &mut Vec<(Type, Type)>) -> Type {
        if name.len() > 1 {
            return name;
        } else if let Some(entry) = letters.iter().find(|entry| entry.0 == name) {
            return entry.1;
        }
        let class = class(name);
        let types: Vec<_> = self.types.iter().copied().filter(|e| class.contains(&e.0)).collect();
        let ty = self.random.weighted(&types).unwrap();
        letters.push((name, ty));
        ty
    }

    /// Fills the holes of a form with about `size` nodes in all.
    fn node(&mut self, form: &'static Form, ty: Type, size: usize, scope: &Scope) -> Node {
        self.nodes += 1;
        let (id, mut letters, mut children) = (self.nodes, vec![(form.ty, ty)], Vec::new());
        let share = |hole: &Hole| match hole.kind {
            Kind::Literal | Kind::Leaf => 0,
            _ => (1 + self.random.below(4)) * (1 + hole.names.len().min(1)),
        };
        let shares: Vec<_> = form.holes.iter().map(share).collect();
        let total = shares.iter().sum::<usize>().max(1);
        for (hole, share) in form.holes.iter().zip(shares) {
            let (ty, mut scope) = (self.resolve(hole.ty, &mut letters), scope.clone());
            scope.retain(|(name, ty)| match hole.kind {
                Kind::Isolated | Kind::Leaf => !STATEFUL.contains(ty),
                Kind::Fixed => name.1 == 0 && !STATEFUL.contains(ty),
                _ => true,
            });
            for &(letter, ty) in &hole.names {
                scope.push((Name(letter, id), self.resolve(ty, &mut letters)));
            }
            children.push(match hole.kind {
                Kind::Literal => self.literal(ty, 85).expect(ty),
                _ => self.expression(ty, (size * share + total / 2) / total, &scope),
            });
        }
        Node { ty, shape: Shape::Form { form, id, letters }, children }
    }
}
