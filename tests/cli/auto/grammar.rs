//! Random models without predicates, with each kind of thing that the flat route looks for.
//!
//! An expression is over the placeholders `#a`, `#b` and `#c`, which each use then fills in.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

const DOMAINS: [&str; 7] = [
    "0..4",
    "1..5",
    "-2..2",
    "-3..1",
    "{-2, 0, 1, 3}",
    "{1, 2, 5, 8, 9}",
    "0..2",
];
const LEAVES: [&str; 9] = ["#a", "#b", "#a", "#b", "#a", "#b", "#c", "2", "(-1)"];
/// `%` is an operand.
const INTEGERS: [&str; 18] = [
    "(% + %)",
    "(% - %)",
    "(3 * % + 1)",
    "(% * %)",
    "(% div 2)",
    "(% mod 3)",
    "(% div %)",
    "(% mod %)",
    "abs(%)",
    "min(%, %)",
    "max([%, %, 1])",
    "price[%]",
    "[%, 2][%]",
    "grid[abs(%) mod 3, abs(%) mod 3]",
    "(let { var -3..6: t = % } in t)",
    "(if % > 0 then 2 * % else 0 endif)",
    "(if #b = 1 then % elseif #a = 2 then 3 else % endif)",
    "sum(k in 1..2 where % >= k)(%)",
];
const COMPARISONS: [&str; 7] = [
    "(% = %)",
    "(% != %)",
    "(% != %)",
    "(% <= %)",
    "(% < % + 2)",
    "(% mod 2 != % mod 2)",
    "(% + % in {-1, 0, 2, 3, 6})",
];
const CONNECTIVES: [&str; 8] = [
    "(% \\/ %)",
    "(% \\/ %)",
    "(% \\/ %)",
    "(% /\\ %)",
    "(% -> %)",
    "(% <-> %)",
    "(% xor %)",
    "(not %)",
];

/// `T` is a truth value, and `N` an integer. Both are over the placeholders that follow `@`.
const SMALL_ITEMS: [&str; 19] = [
    "forall(i in 1..3)(T@x[i],x[i + 1],y@)",
    "forall(i in 1..2)(T@x[i],x[i + 2],x[i]@)",
    "T@x[1],x[2],x[2]@",
    "T@x[2],x[1],x[3]@ \\/ T@x[3],x[4],x[4]@",
    "flag <-> T@x[1],y,x[1]@",
    "flag -> T@x[3],x[4],y@",
    "sum(i in 1..3)(T@x[i],x[i + 1],1@) + sum(padding) >= 1",
    "sum(i in 1..3)(N@x[i],x[i + 1],0@ + x[i]) + sum(padding) != y",
    "flag \\/ sum(i in 1..3)(N@x[i],x[i + 1],0@ - N@x[i],x[i],1@) + sum(padding) <= 4",
    "alldifferent([x[1], x[2], x[4]])",
    "alldifferent([N@x[1],x[2],x[1]@, N@x[3],x[4],x[3]@, y])",
    "forall(i in 1..2)(let { var 0..3: w } in T@x[i],w,w@ /\\ T@w,x[i + 1],y@)",
    "let { array[1..2] of var 0..2: w } in x[1] = N@w[1],w[2],1@ \\/ x[2] = w[1] + w[2]",
    "forall(i in 1..2)(if T@x[i],y,y@ then N@x[i],y,1@ else x[i + 1] endif != x[4])",
    "let { array[1..3] of var bool: use; array[1..3] of var 1..4: size } in \
     x[1] + y + 3 = sum(i in 1..3)(if use[i] then 2 * size[i] else 0 endif) + sum(padding)",
    "let { array[1..2] of var 0..3: w } in \
     y + sum(padding) = sum(i in 1..2)(if T@w[i],w[i],1@ then N@w[i],2,1@ else 3 * w[i] endif)",
    "let { var opt 0..2: o } in (occurs(o) <-> T@x[1],x[2],y@) /\\ (absent(o) \\/ deopt(o) != x[3])",
    "let { array[1..3] of var opt 1..3: o } in \
     forall(i in 1..3)(occurs(o[i]) -> T@deopt(o[i]),x[i],1@) /\\ sum(o) + sum(padding) = y + 1",
    "sum(i in 1..3 where T@x[i],x[i + 1],1@)(N@x[i],x[i + 1],1@) + sum(padding) <= y + 4",
];
/// Sums over `far`, whose values are those of `x` plus `OFFSET`, or with factors of `FACTOR`. Each
/// number in them fits in 32 bits, but the numbers of their parts do not add up to one that does.
const LARGE_ITEMS: [&str; 5] = [
    "sum(i in 1..4)(far[i] + (far[i] - OFFSET) * x[i mod 4 + 1] mod 7 + abs(far[i] - OFFSET - y)) \
     + sum(padding) <= 4 * base + 9",
    "sum(i in 1..3)(far[i] + N@far[i] - OFFSET,y,1@ mod 5) + sum(padding) != 3 * base + 2",
    "flag <-> sum(i in 1..3)(N@far[i] - OFFSET,x[4],1@ mod 3 - far[i]) + sum(padding) <= -3 * base",
    "sum(i in 1..4)(FACTOR * (x[i] * y mod 3) - FACTOR * (N@x[i],y,1@ mod 3) - FACTOR * (x[i] != y)) \
     + sum(padding) <= -FACTOR",
    "sum(i in 1..3)(FACTOR * (T@x[i],x[i + 1],1@) - FACTOR * (x[i] * x[i + 1] mod 4)) + sum(padding) <= 0",
];
const OFFSETS: [i64; 4] = [400_000_000, 700_000_000, -1_000_000_000, 2_147_483_600];
const FACTORS: [i64; 3] = [100_000_000, 250_000_000, 400_000_000];
/// The same for a row of eight variables.
const ROW_ITEMS: [&str; 9] = [
    "forall(i in 2..8)(row[i] >= row[i - 1] \\/ row[i - 1] = 3)",
    "forall(i in 2..7)(row[i] = row[i - 1] \\/ row[i] = row[i + 1] \\/ T@row[i],row[i],1@)",
    "forall(i in 1..5)(exists(j in i..i + 3)(row[j] = 3))",
    "forall(i in 1..7)(T@row[i],row[i + 1],1@ \\/ row[i] = 1)",
    "sum(i in 1..8)(row[i] = 2) = 2",
    "sum(i in 1..8)(row[i] = 3) = y",
    "sum(i in 1..8)(i * row[i]) mod 4 = 1",
    "flag <-> sum(i in 2..8)(row[i] != row[i - 1]) <= 3",
    "regular(row, 3, 3, [| 1, 2, 3 | 1, 2, 0 | 0, 2, 3 |], 1, 1..3)",
];

/// Variables that make a sum too wide for one table. They can only be 0, but the flattener does not
/// see that.
const PADDING: &str = "array[1..2] of var 0..999: padding;
constraint 2 * padding[1] + 3 * padding[2] <= 1;
";

/// `template` with the next of `operands` for each `%`.
fn filled(template: &str, operands: &[String]) -> String {
    let mut pieces = template.split('%');
    let mut text = pieces.next().unwrap().to_owned();
    for (piece, operand) in pieces.zip(operands) {
        text = text + operand + piece;
    }
    text
}

fn applied(templates: &'static [&str], operand: BoxedStrategy<String>) -> BoxedStrategy<String> {
    let parts = (select(templates), vec(operand, 2));
    parts
        .prop_map(|(template, operands)| filled(template, &operands))
        .boxed()
}

fn integer() -> BoxedStrategy<String> {
    let leaf = select(&LEAVES[..]).prop_map(str::to_owned);
    let nested = leaf.prop_recursive(2, 4, 2, |operand| applied(&INTEGERS, operand));
    nested.boxed()
}

fn truth() -> BoxedStrategy<String> {
    let comparison = applied(&COMPARISONS, integer());
    comparison
        .prop_recursive(2, 3, 2, |operand| applied(&CONNECTIVES, operand))
        .boxed()
}

/// `template` with expressions for its `T@…@` and `N@…@`.
fn instantiated(template: &str, truths: &[String], integers: &[String]) -> String {
    let pieces: Vec<&str> = template.split('@').collect();
    let mut text = String::new();
    for (number, pair) in pieces.chunks(2).enumerate() {
        let [before, names] = pair else {
            return text + pair[0];
        };
        let (before, kind) = before.split_at(before.len() - 1);
        let mut expression = if kind == "T" { truths } else { integers }[number].clone();
        for (placeholder, name) in ["#a", "#b", "#c"].into_iter().zip(names.split(',')) {
            expression = expression.replace(placeholder, &format!("({name})"));
        }
        text = text + before + &expression;
    }
    text
}

fn item(templates: &'static [&str]) -> impl Strategy<Value = String> {
    let term = applied(&INTEGERS, integer());
    (select(templates), vec(truth(), 2), vec(term, 2))
        .prop_map(|(template, truths, integers)| instantiated(template, &truths, &integers))
}

/// A model, with whether it has the objective `cost`.
#[derive(Clone, Debug)]
pub struct Model {
    pub text: String,
    pub optimises: bool,
}

impl Model {
    pub fn without_objective(&self) -> Self {
        let text = self.text.replace("minimize cost", "satisfy");
        Self {
            text: text.replace("maximize cost", "satisfy"),
            optimises: false,
        }
    }
}

/// A model's variables and constraints.
fn body() -> impl Strategy<Value = String> {
    let small =
        (select(&DOMAINS[..]), vec(item(&SMALL_ITEMS), 1..4)).prop_map(|(domain, items)| {
            with_constraints(format!("array[1..4] of var {domain}: x;\n"), &items)
        });
    let row = vec(item(&ROW_ITEMS), 2..5).prop_map(|items| {
        let variables =
            "array[1..8] of var 1..3: row;\narray[1..4] of var int: x = [row[i] | i in 3..6];\n";
        with_constraints(variables.to_owned(), &items)
    });
    prop_oneof![8 => small, 2 => row, 3 => body_with_large_numbers()]
}

fn body_with_large_numbers() -> impl Strategy<Value = String> {
    let numbers = (select(&OFFSETS[..]), select(&FACTORS[..]));
    let items = (item(&LARGE_ITEMS), vec(item(&SMALL_ITEMS), 0..2));
    (numbers, items).prop_map(|((offset, factor), (large, mut items))| {
        let variables = format!(
            "int: OFFSET = {offset}; int: FACTOR = {factor};\n\
             array[1..4] of var 0..4: x;\n\
             array[1..4] of var OFFSET..OFFSET + 4: far;\n\
             var OFFSET..OFFSET + 1: base;\n"
        );
        items.extend([
            large,
            "forall(i in 1..4)(far[i] = x[i] + OFFSET)".to_owned(),
        ]);
        with_constraints(variables, &items)
    })
}

fn with_constraints(mut text: String, items: &[String]) -> String {
    for item in items {
        text += &format!("constraint {item};\n");
    }
    text
}

pub fn model() -> impl Strategy<Value = Model> {
    let costs = &[
        "sum(i in 1..3)(N@x[i],x[i + 1],1@ + (T@x[i],x[i + 1],0@))",
        "sum(i in 1..4)(i * (T@x[i],x[i mod 4 + 1],y@) - N@x[i],x[i mod 4 + 1],1@)",
        "sum(i in 1..4)((i - 2) * x[i]) + 2 * flag - y",
        "x[1] + y",
        "let { array[1..3] of var bool: use; array[1..3] of var {1, 2, 60}: size; \
         var 1..5: total = sum(i in 1..3)(if use[i] then 2 * size[i] else 0 endif) } in total",
        "N@x[1],x[2],y@",
    ];
    // Whatever is not shown may be projected away.
    let shown = select(&["x, y, flag", "x, y, flag", "x[1], x[4], flag", "y"][..]);
    let goal =
        prop_oneof![4 => Just("satisfy"), 1 => Just("minimize cost"), 1 => Just("maximize cost")];
    (body(), item(costs), shown, goal).prop_map(|(body, cost, shown, goal)| {
        let optimises = goal != "satisfy";
        let shown: Vec<String> = shown
            .split(", ")
            .map(|name| format!("show({name})"))
            .collect();
        let text = format!(
            "include \"alldifferent.mzn\";\ninclude \"regular.mzn\";\n\
             array[-2..5] of int: price = array1d(-2..5, [3, -1, 4, 1, 0, 2, 2, 5]);\n\
             array[0..2, 0..2] of int: grid = array2d(0..2, 0..2, [2, 0, 1, 1, 4, 0, 3, 3, 1]);\n\
             {PADDING}var 0..3: y;\nvar bool: flag;\n{body}var int: cost = {cost};\nsolve {goal};\n\
             output [{}, show(cost), show(padding)];\n",
            shown.join(", ")
        );
        Model { text, optimises }
    })
}
