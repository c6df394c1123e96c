//! The rules of VeriPB's format 3.0, and the numbers that it gives the constraints.

use std::io::Write;
use std::ops::Not;

use stabsym_base::error::{Error, Result};

use super::sink::Sink;
use super::step::{StepCounts, StepKind};

/// The text is handed to the files in pieces of this size.
const BUFFER_BYTES: usize = 1 << 18;
/// The digits of the largest `u64`.
const MAX_DIGITS: usize = 20;
/// The numbers from 00 to 99.
const DIGIT_PAIRS: [[u8; 2]; 100] = {
    let mut pairs = [[0; 2]; 100];
    let mut i = 0;
    while i < 100 {
        pairs[i] = [b'0' + i as u8 / 10, b'0' + i as u8 % 10];
        i += 1;
    }
    pairs
};

/// A constraint's number, from 1.
pub type Id = u64;
/// A variable. The first ones are the vertices of the model, and the proof defines the others.
pub type Variable = u32;
/// A coefficient or a degree. Fractions are scaled to integers, so a weight is too narrow.
pub type Coefficient = i128;
/// A coefficient and its literal.
pub type Term = (Coefficient, Lit);

/// A variable or its negation. A vertex's variable says that the vertex is in the stable set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lit {
    variable: Variable,
    is_positive: bool,
}

/// The literal that says `variable` is true.
pub fn yes(variable: Variable) -> Lit {
    Lit {
        variable,
        is_positive: true,
    }
}

/// The literal that says `variable` is false.
pub fn no(variable: Variable) -> Lit {
    !yes(variable)
}

impl Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        Self {
            is_positive: !self.is_positive,
            ..self
        }
    }
}

/// `literals`, each with the coefficient 1.
pub fn ones(literals: impl IntoIterator<Item = Lit>) -> impl Iterator<Item = Term> {
    literals.into_iter().map(|literal| (1, literal))
}

/// One part of a witness, which turns a solution into another.
#[derive(Clone, Copy)]
pub enum Substitution {
    /// The literal becomes true.
    Set(Lit),
    /// The first variable gets the value of the second.
    Copy(Variable, Variable),
}

/// A constraint as an operand of a `pol` rule.
#[derive(Clone, Copy, Debug)]
pub enum Operand {
    /// One that the checker has.
    Known(Id),
    /// That the literal is at least 0.
    Axiom(Lit),
}

/// Adds up operands in a balanced tree, since the checker copies both sides of each addition.
#[derive(Default)]
pub struct Sum {
    operands: usize,
}

impl Sum {
    /// Counts the operand that was just written.
    #[inline]
    pub fn count(&mut self, out: &mut Writer) {
        self.operands += 1;
        for _ in 0..self.operands.trailing_zeros() {
            out.word(" +");
        }
    }

    /// Adds `factor` times `operand`.
    #[inline]
    pub fn add(&mut self, out: &mut Writer, factor: Coefficient, operand: Operand) {
        match operand {
            Operand::Known(id) => out.id(id),
            Operand::Axiom(literal) => out.literal(literal),
        }
        out.times(factor);
        self.count(out);
    }

    /// Leaves the sum as one operand. There must have been one.
    #[inline]
    pub fn end(self, out: &mut Writer) {
        debug_assert!(self.operands > 0);
        for _ in 1..self.operands.count_ones() {
            out.word(" +");
        }
    }
}

/// Writes rules. A failure of the files is kept for the end, so no rule returns one.
pub struct Writer {
    sink: Sink,
    buffer: Vec<u8>,
    vertices: Variable,
    /// Whether the model's variables mean the vertices outside the stable set.
    is_cover: bool,
    variables: Variable,
    last: Id,
    /// The steps so far.
    pub steps: StepCounts,
}

impl Writer {
    /// One for a model of so many `vertices`.
    pub fn new(sink: Sink, vertices: usize, is_cover: bool) -> Self {
        Self {
            sink,
            buffer: Vec::with_capacity(2 * BUFFER_BYTES),
            vertices: vertices as Variable,
            is_cover,
            variables: vertices as Variable,
            last: 0,
            steps: StepCounts::new(),
        }
    }

    fn flush(&mut self) {
        self.sink.write(&self.buffer);
        self.buffer.clear();
    }

    /// Whether the files were given up.
    pub fn is_broken(&self) -> bool {
        self.sink.is_broken()
    }

    /// Gives the files up, and returns the first cause for that: an earlier one, or else `cause`.
    pub fn give_up(mut self, cause: Error) -> Error {
        self.sink.give_up(cause);
        self.sink.finish().expect_err("the files were given up")
    }

    /// Ends the model, which has so many `constraints`, and starts the proof.
    pub fn start_proof(&mut self, constraints: Id) {
        self.flush();
        self.sink.turn_to_proof();
        self.last = constraints;
        self.word("pseudo-Boolean proof version 3.0\nf");
        self.id(constraints);
        self.end_line();
    }

    /// Ends the proof, and keeps the files if they are whole.
    pub fn finish(mut self) -> Result<StepCounts> {
        self.word("end pseudo-Boolean proof;\n");
        self.flush();
        self.sink.finish().map(|()| self.steps)
    }

    /// Counts a step.
    pub fn note(&mut self, step: StepKind) {
        *self.steps.entry(step).or_default() += 1;
    }

    /// A variable that has not been used.
    pub fn fresh(&mut self) -> Variable {
        self.variables += 1;
        self.variables - 1
    }

    /// The number that the next constraint gets.
    pub fn next_id(&self) -> Id {
        self.last + 1
    }

    /// Appends `text` as it is.
    #[inline]
    pub fn word(&mut self, text: &str) {
        self.buffer.extend_from_slice(text.as_bytes());
    }

    #[inline]
    fn digits(&mut self, mut number: u64) {
        let length = number.checked_ilog10().unwrap_or(0) as usize + 1;
        let start = self.buffer.len();
        // A copy of fixed length is much quicker than one of `length`.
        self.buffer.extend_from_slice(&[0; MAX_DIGITS]);
        self.buffer.truncate(start + length);
        let (odd, pairs) = self.buffer[start..].as_rchunks_mut::<2>();
        for pair in pairs.iter_mut().rev() {
            *pair = DIGIT_PAIRS[(number % 100) as usize];
            number /= 100;
        }
        odd.fill(b'0' + number as u8);
    }

    /// Appends a space and `id`.
    #[inline]
    pub fn id(&mut self, id: Id) {
        self.word(" ");
        self.digits(id);
    }

    /// Appends a space and `number`.
    #[inline]
    pub fn number(&mut self, number: Coefficient) {
        match u64::try_from(number) {
            Ok(small) => self.id(small),
            Err(_) => _ = write!(self.buffer, " {number}"),
        }
    }

    /// Whether `literal` is its variable in the files, and not the negation.
    #[inline]
    fn is_plain(&self, literal: Lit) -> bool {
        literal.is_positive != (self.is_cover && literal.variable < self.vertices)
    }

    #[inline]
    fn name(&mut self, variable: Variable) {
        let (letter, index) = match variable.checked_sub(self.vertices) {
            None => ("x", variable),
            Some(index) => ("y", index),
        };
        self.word(letter);
        self.digits(u64::from(index) + 1);
    }

    /// Appends a space and `variable`.
    pub fn variable(&mut self, variable: Variable) {
        self.word(" ");
        self.name(variable);
    }

    /// Appends a space and `literal`.
    #[inline]
    pub fn literal(&mut self, literal: Lit) {
        self.word(" ");
        if !self.is_plain(literal) {
            self.word("~");
        }
        self.name(literal.variable);
    }

    /// Appends `terms`.
    pub fn terms(&mut self, terms: impl IntoIterator<Item = Term>) {
        for (coefficient, literal) in terms {
            self.number(coefficient);
            self.literal(literal);
        }
    }

    /// Appends that `terms` sum to at least `degree`.
    pub fn constraint(&mut self, terms: impl IntoIterator<Item = Term>, degree: Coefficient) {
        self.terms(terms);
        self.word(" >=");
        self.number(degree);
    }

    /// Multiplies the last operand.
    #[inline]
    pub fn times(&mut self, factor: Coefficient) {
        debug_assert!(factor > 0);
        if factor != 1 {
            self.number(factor);
            self.word(" *");
        }
    }

    /// Appends a colon and `witness`.
    pub fn witness(&mut self, witness: impl IntoIterator<Item = Substitution>) {
        self.word(" :");
        for change in witness {
            match change {
                Substitution::Set(literal) => {
                    self.variable(literal.variable);
                    self.id(self.is_plain(literal).into());
                }
                Substitution::Copy(to, from) => {
                    self.variable(to);
                    self.variable(from);
                }
            }
        }
    }

    /// Hands the text to the files, if there is enough of it.
    #[inline]
    pub fn drain(&mut self) {
        if self.buffer.len() >= BUFFER_BYTES {
            self.flush();
        }
    }

    /// Ends a rule that adds no constraint.
    #[inline]
    pub fn end_line(&mut self) {
        self.word(";\n");
        self.drain();
    }

    /// Counts a constraint that the checker adds of itself, such as a negated goal.
    pub fn assumed(&mut self) -> Id {
        self.last += 1;
        self.last
    }

    /// Ends a rule that adds a constraint.
    #[inline]
    pub fn end_rule(&mut self) -> Id {
        self.end_line();
        self.assumed()
    }

    /// Derives the sum of `parts`, each a factor and a constraint.
    pub fn sum(&mut self, parts: impl IntoIterator<Item = (Coefficient, Operand)>) -> Id {
        self.word("pol");
        let mut sum = Sum::default();
        for (factor, operand) in parts {
            sum.add(self, factor, operand);
        }
        sum.end(self);
        self.end_rule()
    }

    /// Derives `first + factor · second`.
    pub fn add(&mut self, first: Id, factor: Coefficient, second: Id) -> Id {
        self.sum([(1, Operand::Known(first)), (factor, Operand::Known(second))])
    }

    /// Derives a constraint whose negation propagates to a conflict along `hints`.
    pub fn implied(
        &mut self,
        terms: impl IntoIterator<Item = Term>,
        degree: Coefficient,
        hints: impl IntoIterator<Item = Id>,
    ) -> Id {
        self.word("rup");
        self.constraint(terms, degree);
        self.word(" : ~");
        for hint in hints {
            self.id(hint);
        }
        self.end_rule()
    }

    /// As [`Self::implied`], for a clause.
    pub fn implied_clause(
        &mut self,
        clause: impl IntoIterator<Item = Lit>,
        hints: impl IntoIterator<Item = Id>,
    ) -> Id {
        self.implied(ones(clause), 1, hints)
    }

    /// Derives a clause whose negation propagates to a conflict among all constraints.
    pub fn propagated(&mut self, clause: impl IntoIterator<Item = Lit>) -> Id {
        self.word("rup");
        self.constraint(ones(clause), 1);
        self.end_rule()
    }

    /// Adds a redundant constraint: `witness` maps any solution that violates it to one that is no
    /// worse.
    pub fn redundant(
        &mut self,
        terms: impl IntoIterator<Item = Term>,
        degree: Coefficient,
        witness: impl IntoIterator<Item = Substitution>,
    ) -> Id {
        self.word("red");
        self.constraint(terms, degree);
        self.witness(witness);
        self.end_rule()
    }

    /// As [`Self::redundant`], for a clause and a witness that makes some literals true.
    pub fn redundant_clause(
        &mut self,
        clause: impl IntoIterator<Item = Lit>,
        made_true: impl IntoIterator<Item = Lit>,
    ) -> Id {
        self.redundant(
            ones(clause),
            1,
            made_true.into_iter().map(Substitution::Set),
        )
    }

    /// Opens the subproof of the current rule.
    pub fn open_subproof(&mut self) {
        self.word(" : subproof\n");
    }

    /// Proves the rule's goal of this `number`. `addend` writes an operand that contradicts the
    /// negated goal.
    pub fn goal(&mut self, number: Id, addend: impl FnOnce(&mut Self)) {
        self.word("proofgoal #");
        self.digits(number);
        self.word("\npol");
        let negated = self.assumed();
        self.id(negated);
        addend(self);
        self.word(" +");
        let contradiction = self.end_rule();
        self.word("qed :");
        self.id(contradiction);
        self.end_line();
    }

    fn list(&mut self, rule: &str, ids: impl IntoIterator<Item = Id>) {
        let mut ids = ids.into_iter().peekable();
        if ids.peek().is_some() {
            self.word(rule);
            ids.for_each(|id| self.id(id));
            self.end_line();
        }
    }

    /// Moves constraints to the checker's core set, on which deletions and new objectives may rest.
    pub fn move_to_core(&mut self, ids: impl IntoIterator<Item = Id>) {
        self.list("core id", ids);
    }

    /// Deletes constraints that are derived.
    pub fn delete(&mut self, ids: impl IntoIterator<Item = Id>) {
        self.list("del id", ids);
    }

    /// Deletes a core constraint that is the sum of two others. Left to itself, the checker
    /// would propagate through all edges of its vertices.
    pub fn delete_sum(&mut self, id: Id, summands: [Id; 2]) {
        self.word("delc");
        self.id(id);
        self.word(" :");
        self.open_subproof();
        let negated = self.assumed();
        let parts = summands.into_iter().chain([negated]);
        let contradiction = self.sum(parts.map(|id| (1, Operand::Known(id))));
        self.word("qed :");
        self.id(contradiction);
        self.end_line();
    }

    /// Deletes a core constraint that any solution can satisfy by making `literal` true.
    pub fn delete_redundant(&mut self, id: Id, literal: Lit) {
        self.word("delc");
        self.id(id);
        self.witness([Substitution::Set(literal)]);
        self.end_line();
    }

    /// Deletes what is left of the derived constraints from `first` up to, but without, `end`.
    pub fn delete_range(&mut self, first: Id, end: Id) {
        if first < end {
            self.word("del range");
            self.id(first);
            self.id(end);
            self.end_line();
        }
    }
}
