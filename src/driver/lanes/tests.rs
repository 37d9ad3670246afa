//! Lanes with Gecode, and with searches that do just what a test needs.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::port::Offered;
use super::*;
use crate::base::file::Scratch;
use crate::base::options::Verify;
use crate::minizinc::flatzinc::{Document, FlatVar};

/// Gecode climbs from 3 to the optimum of 24. The objective is no output variable.
const CLIMB: &str = "var 1..8: x :: output_var;\nvar 1..8: y :: output_var;\nvar int: sum;\n\
    constraint int_lin_eq([2,1,-1],[x,y,sum],0);\n\
    solve :: int_search([x,y],input_order,indomain_min,complete) maximize sum;\n";
/// The first run of this solver never answers, unless it has a bound.
const STUCK: &str = "for last; do :; done; grep -q 'int_lin_le\\|int_eq' \"$last\" || sleep 600";

struct Trial<'a> {
    model: &'a str,
    flags: &'a str,
    /// What the shell does before it runs Gecode.
    prelude: &'a str,
    verify: Verify,
}

impl<'a> Trial<'a> {
    fn new(model: &'a str, flags: &'a str) -> Self {
        Self {
            model,
            flags,
            prelude: ":",
            verify: Verify::Sample,
        }
    }

    fn after(self, prelude: &'a str) -> Self {
        Self { prelude, ..self }
    }

    /// Standard output, and what the user is told.
    fn run(&self, lanes: Vec<Lane<'_>>) -> (String, String) {
        let scratch = Scratch::new().unwrap();
        let script = format!("{}; exec fzn-gecode \"$@\"", self.prelude);
        let program = Program {
            command: ["sh", "-c", &script, "solver"].map(Into::into).into(),
            standard_flags: ["-a", "-n", "-s"].map(Into::into).into(),
            ..Program::default()
        };
        let words = self.flags.split_whitespace().map(Into::into).collect();
        let told = Mutex::new(String::new());
        let problem = Problem {
            summarises: false,
            text: self.model,
            path: &scratch.write("model.fzn", self.model).unwrap(),
            document: &Document::read(self.model).unwrap(),
            program: &program,
            request: &Request::read(words, &program, Instant::now()),
            verify: self.verify,
            memory_limit: u64::MAX,
            tell: &|line| told.lock().unwrap().push_str(line),
        };
        let stage = Stage::new(problem, lanes.iter().map(|it| it.is_solver));
        let (sender, events) = sync_channel(WAITING_EVENTS);
        let mut out = Vec::new();
        std::thread::scope(|scope| {
            let seats = start(scope, &stage, lanes, &sender);
            assert_eq!(Coordinator::new(&stage, seats, &mut out).run(events), 0);
        });
        (
            String::from_utf8(out).unwrap(),
            told.lock().unwrap().clone(),
        )
    }
}

fn original() -> Lane<'static> {
    Lane::solver(|_| None)
}

/// The lane of a writer that puts `new` in the place of `old`.
fn broken<'a>(old: &'a str, new: &'a str) -> Lane<'a> {
    Lane::solver(move |port| Some(port.problem().text.replace(old, new)))
}

fn at(x: i64, y: i64) -> [(FlatVar, i64); 2] {
    [(FlatVar::new(0), x), (FlatVar::new(1), y)]
}

fn printed(x: i64, y: i64) -> String {
    format!("x = {x};\ny = {y};\n----------\n")
}

fn wait_for_dismissal(port: &Port<'_>) {
    while !port.is_dismissed() {
        std::thread::sleep(Duration::from_millis(2));
    }
}

#[test]
fn a_bound_that_meets_a_solution_ends_the_search() {
    let search = |port: &Port<'_>| {
        assert_eq!(port.offer(&at(9, 1)), Offered::Violated(None));
        for (x, y) in [(2, 2), (1, 1), (8, 8)] {
            assert_eq!(port.offer(&at(x, y)), Offered::Accepted(Some(2 * x + y)));
        }
        port.bound(25);
        port.bound(24);
    };
    let run = |flags| {
        let lanes = vec![original(), Lane::thread(search)];
        Trial::new(CLIMB, flags).after(STUCK).run(lanes).0
    };
    assert_eq!(run(""), printed(8, 8) + "==========\n");
    assert_eq!(run("-a"), printed(2, 2) + &printed(8, 8) + "==========\n");
    assert!(run("-s").contains("%%%mzn-stat: objectiveBound=24\n"));
}

#[test]
fn a_solver_that_is_behind_gets_the_bound_and_proves_with_it() {
    for (x, y) in [(8, 8), (8, 6)] {
        let lanes = vec![original(), Lane::thread(move |it| _ = it.offer(&at(x, y)))];
        let (out, told) = Trial::new(CLIMB, "").after(STUCK).run(lanes);
        assert_eq!((out, &*told), (printed(8, 8) + "==========\n", ""));
    }
}

#[test]
fn at_the_time_limit_the_best_is_printed_without_a_proof() {
    let search = Lane::thread(|port| {
        port.offer(&at(3, 4));
        port.bound(30);
        wait_for_dismissal(port);
    });
    let trial = Trial::new(CLIMB, "-t 700 -s").after("sleep 600");
    let (out, _) = trial.run(vec![original(), search]);
    let statistics = "%%%mzn-stat: objective=10\n%%%mzn-stat: objectiveBound=30\n";
    assert!(out.starts_with(&(printed(3, 4) + statistics)), "{out}");
}

#[test]
fn a_false_bound_and_a_panic_leave_the_answer_to_the_solver() {
    let liar = Lane::thread(|port| {
        port.offer(&at(3, 4));
        port.bound(9);
    });
    let lanes = vec![original(), liar, Lane::thread(|_| panic!("on purpose"))];
    let (out, told) = Trial::new(CLIMB, "").after("sleep 0.5").run(lanes);
    assert_eq!(out, printed(8, 8) + "==========\n");
    assert!(told.contains("contradicts a proof") && told.contains("a fault in mddc"));
}

#[test]
fn the_solver_completes_what_the_evaluator_cannot() {
    let floats = "var 0.0..7.5: f;\nconstraint int2float(y,f);\nconstraint int_lin";
    let model = CLIMB.replace("constraint int_lin", floats);
    let search = Lane::thread(|port| {
        let time = Duration::from_secs(60);
        assert_eq!(port.offer(&at(8, 8)), Offered::Open);
        assert_eq!(port.complete(&at(8, 8), time), Offered::Violated(None));
        assert_eq!(
            port.complete(&at(8, 0)[..1], time),
            Offered::Accepted(Some(23))
        );
        port.bound(23);
    });
    let trial = Trial::new(&model, "").after(STUCK);
    let (out, told) = trial.run(vec![original(), search]);
    assert_eq!((out, &*told), (printed(8, 7) + "==========\n", ""));
}

#[test]
fn without_an_objective_the_first_answer_ends_the_race() {
    let model = CLIMB.replace("maximize sum", "satisfy");
    let run = |lane| {
        Trial::new(&model, "")
            .after(STUCK)
            .run(vec![original(), lane])
    };
    assert_eq!(
        run(Lane::thread(|it| _ = it.offer(&at(5, 5)))).0,
        printed(5, 5)
    );
    let (out, _) = run(Lane::thread(|port| port.unsatisfiable()));
    assert_eq!(out, "=====UNSATISFIABLE=====\n");
}

#[test]
fn a_wrong_objective_is_caught_although_it_is_no_output() {
    let (out, told) = Trial::new(CLIMB, "").run(vec![broken("[2,1,-1]", "[2,-1,-1]")]);
    assert_eq!(out, printed(8, 8) + "==========\n");
    assert!(
        told.contains("violates `int_lin_eq([2,1,-1],[x,y,sum],0)`"),
        "{told}"
    );
}

#[test]
fn a_list_goes_on_after_a_wrong_solution_without_a_repeat() {
    let model = CLIMB
        .replace("maximize sum", "satisfy")
        .replace("int: sum", "3..5: sum");
    let all = printed(1, 1) + &printed(1, 2) + &printed(1, 3) + &printed(2, 1);
    let run = |flags| {
        Trial::new(&model, flags)
            .run(vec![broken("3..5", "3..9")])
            .0
    };
    assert_eq!(run("-a"), all.clone() + "==========\n");
    assert_eq!(run("-n 4"), all);
}

#[test]
fn a_lost_solution_is_found_by_a_full_check_or_by_another_lane() {
    let lossy = || broken("1..8: y", "1..7: y");
    let mut trial = Trial::new(CLIMB, "");
    assert_eq!(trial.run(vec![lossy()]).0, printed(8, 7) + "==========\n");
    trial.verify = Verify::Full;
    let (out, told) = trial.run(vec![lossy()]);
    assert_eq!(out, printed(8, 7) + &printed(8, 8) + "==========\n");
    assert!(told.contains("lacks a solution"));

    let lanes = vec![lossy(), Lane::thread(|it| _ = it.offer(&at(8, 8)))];
    let (out, _) = Trial::new(CLIMB, "").after("sleep 0.5").run(lanes);
    assert_eq!(out, printed(8, 8) + "==========\n");
}

#[test]
fn a_rewrite_that_the_solver_refuses_costs_only_a_warning() {
    let (out, told) = Trial::new(CLIMB, "").run(vec![broken("int_lin_eq", "nobody_knows")]);
    assert_eq!(out, printed(8, 8) + "==========\n");
    assert!(told.contains("the original constraints are solved instead"));
}
