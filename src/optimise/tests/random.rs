//! Small random models of blocks and links.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::text::{Addends, Term, Text, bounds};

/// No further free variable is added to a model with this many choices.
const MANY_CHOICES: i64 = 3000;

struct Maker {
    text: Text,
    random: ChaCha8Rng,
}

/// The FlatZinc for a seed, and its optimum if it has a solution.
pub fn model(seed: u64) -> (String, Option<i64>) {
    let mut maker = Maker {
        text: Text::default(),
        random: ChaCha8Rng::seed_from_u64(seed),
    };
    let (rows, mut costs) = match maker.random.random_ratio(1, 4) {
        true => maker.assignment(),
        false => maker.rows(),
    };
    if maker.random.random_ratio(3, 4) {
        maker.text.output(&rows);
    }
    for _ in 0..maker.random.random_range(1..=3) {
        costs.extend(maker.link(&rows));
    }
    let objective = maker.text.sum(&costs, (0, 0));
    let ways = ["minimize", "minimize", "maximize", "maximize", "satisfy"];
    let way = *ways.choose(&mut maker.random).unwrap();
    maker
        .text
        .finish((way != "satisfy").then_some((way, objective)))
}

impl Maker {
    fn factor(&mut self) -> i64 {
        *[-3, -2, -1, 1, 1, 1, 2, 5]
            .choose(&mut self.random)
            .unwrap()
    }

    fn weighted(&mut self, terms: impl IntoIterator<Item = Term>) -> Addends {
        terms.into_iter().map(|it| (self.factor(), it)).collect()
    }

    /// A comparison of a sum that rules out some of its values, and seldom most.
    fn comparison(&mut self, addends: &Addends) -> (&'static str, i64) {
        let (lo, hi) = bounds(addends);
        let middle = (lo + hi) / 2;
        match self.random.random_range(0..6) {
            0 => ("eq", middle + self.random.random_range(-1..=1)),
            _ => ("le", self.random.random_range(middle - 1..=hi.max(middle))),
        }
    }

    fn require(&mut self, addends: &Addends) {
        let (sign, limit) = self.comparison(addends);
        self.text.require(addends, sign, limit);
    }

    fn table(&mut self, term: &Term) -> Term {
        let table = (term.lo..=term.hi).map(|_| self.random.random_range(-4..9));
        let table = table.collect();
        self.text.lookup(term, table)
    }

    /// Something that one variable determines.
    fn view(&mut self, term: &Term) -> Term {
        let value = self.random.random_range(term.lo..=term.hi);
        let alone = vec![(1, term.clone())];
        match self.random.random_range(0..8) {
            0 | 1 => self.text.truth(&alone, "eq", value),
            2 => self.text.truth(&alone, "ne", value),
            3 => self.table(term),
            4 if self.text.choices() < MANY_CHOICES => self.text.permit(&alone, "le", value),
            _ => term.clone(),
        }
    }

    /// Something that two variables determine.
    fn pair(&mut self, left: &Term, right: &Term) -> Term {
        let both = self.weighted([left.clone(), right.clone()]);
        let (sign, limit) = self.comparison(&both);
        match *["times", "max", "min", "truth", "permit"]
            .choose(&mut self.random)
            .unwrap()
        {
            "permit" if self.text.choices() < MANY_CHOICES => self.text.permit(&both, sign, limit),
            "truth" | "permit" => self.text.truth(&both, sign, limit),
            name => self.text.function(name, left, right),
        }
    }

    /// A block for each row. Often they are equal.
    fn rows(&mut self) -> (Vec<Vec<Term>>, Addends) {
        let shapes = [
            (2, 3, 2),
            (3, 2, 2),
            (3, 3, 1),
            (2, 2, 3),
            (4, 2, 1),
            (2, 4, 1),
        ];
        let (height, width, span) = *shapes.choose(&mut self.random).unwrap();
        let lo = self.random.random_range(-1..=1);
        let mut row = || Vec::from_iter((0..width).map(|_| self.text.free(lo, lo + span)));
        let rows = Vec::from_iter((0..height).map(|_| row()));
        let are_equal = self.random.random_ratio(1, 3);
        let start = self.random.clone();
        let mut costs = Vec::new();
        for row in &rows {
            if are_equal {
                self.random = start.clone();
            }
            costs.extend(self.block(row));
        }
        (rows, costs)
    }

    /// Posts the rules of one row, and returns its costs.
    fn block(&mut self, row: &[Term]) -> Addends {
        let mut terms = Vec::from_iter(row.iter().map(|it| self.view(it)));
        terms.push(self.pair(&row[0], &row[1]));
        let rule = self.weighted(terms.clone());
        self.require(&rule);
        if self.random.random() {
            let neighbours = self.weighted(row[row.len() - 2..].to_vec());
            self.text.require(&neighbours, "ne", 1);
        }
        let mut costs = self.weighted(terms);
        if self.random.random_ratio(1, 4) {
            let cut = (
                self.random.random_range(0..3),
                self.random.random_range(0..3),
            );
            costs = vec![(1, self.text.sum(&costs, cut))];
        }
        costs
    }

    /// A block for each value, which holds the jobs that have it.
    fn assignment(&mut self) -> (Vec<Vec<Term>>, Addends) {
        let jobs = Vec::from_iter((0..6).map(|_| self.text.free(1, 3)));
        for machine in 1..=3 {
            let mut load = Addends::new();
            for job in &jobs {
                let is_here = self.text.truth(&vec![(1, job.clone())], "eq", machine);
                load.push((self.random.random_range(2..9), is_here));
            }
            let capacity = self.random.random_range(8..16);
            self.text.require(&load, "le", capacity);
        }
        if self.random.random() {
            let difference = vec![(1, jobs[0].clone()), (-1, jobs[1].clone())];
            self.text.require(&difference, "ne", 0);
        }
        let costs = jobs.iter().map(|job| (1, self.table(job))).collect();
        (jobs.chunks(3).map(<[Term]>::to_vec).collect(), costs)
    }

    /// Ties the rows together in one column, and returns what that costs.
    fn link(&mut self, rows: &[Vec<Term>]) -> Addends {
        let column = self.random.random_range(0..rows[0].len());
        let is_even = self.random.random();
        let start = self.random.clone();
        let mut addends = Addends::new();
        for row in rows {
            if is_even {
                self.random = start.clone();
            }
            addends.push((self.factor(), self.view(&row[column])));
        }
        let (sign, limit) = self.comparison(&addends);
        let cost = match self.random.random_range(0..12) {
            0 | 1 if self.text.choices() < MANY_CHOICES => {
                let slack = self.text.free(0, 2);
                addends.push((self.factor(), slack.clone()));
                self.require(&addends);
                slack
            }
            2 => self.text.truth(&addends, sign, limit),
            3 => {
                let total = self.text.sum(&addends, (0, 0));
                self.table(&total)
            }
            4 => {
                let total = self.text.sum(&addends, (0, 1));
                self.text.function("abs", &total, &total)
            }
            5 => self.pair(&addends[0].1, &addends[1].1),
            6 => {
                self.text.require(&addends, "ne", limit);
                return Addends::new();
            }
            _ => {
                self.text.require(&addends, sign, limit);
                return Addends::new();
            }
        };
        self.weighted([cost])
    }
}
