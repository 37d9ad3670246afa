//! Integers, Booleans and arrays, which every model has.

use crate::generated::grammar::Sort::{Array, Constant, Domain, Integer, Truth};
use crate::generated::grammar::{Declaration, Demand, Family, Parameter, Rule};

/// The one test that MiniZinc is known to miscompile.
pub const MEMBERSHIP: &str = "(#I in #D)";

pub const BASIC: Family = Family {
    operations: OPERATIONS,
    literals: LITERALS,
    variables: &[
        Integer.is("x"),
        Integer.is("y"),
        Integer.is("z[1]"),
        Integer.is("z[2]"),
        Truth.is("r"),
        Truth.is("s"),
        Array.is("z"),
    ],
    parameters: PARAMETERS,
    declarations: DECLARATIONS,
    ..Family::new("basic", Demand::Tabled)
};

const OPERATIONS: &[Rule] = &[
    Integer.is("(#I + #I)"),
    Integer.is("(#I - #I)"),
    Integer.is("(#K * #I + #K)"),
    Integer.is("(#I * #I)"),
    Integer.is("(#I div #I)"),
    Integer.is("(#I mod #I)"),
    Integer.is("(#I div 2)"),
    Integer.is("(#I mod 3)"),
    Integer.is("abs(#I)"),
    Integer.is("min(#I, #I)"),
    Integer.is("max([#I, #I, #K])"),
    Integer.is("sum(#a)"),
    Integer.is("max(#a)"),
    Integer.is("price[#I]"),
    Integer.is("#a[#I]"),
    Integer.is("bool2int(#B)"),
    Integer.is("if #B then #I else #I endif"),
    Integer.is("pow(#I, 2)"),
    Truth.is(r"(#B /\ #B)"),
    // Disjunctions come more often, so that most models have solutions.
    Truth.is(r"(#B \/ #B)"),
    Truth.is(r"(#B \/ #B)"),
    Truth.is("(#B -> #B)"),
    Truth.is("(#B <-> #B)"),
    Truth.is("(#B xor #B)"),
    Truth.is("(not #B)"),
    Truth.is("if #B then #B else #B endif"),
    Truth.is("(let { var #D: @ = #I } in #B)"),
    Truth.is("(#I = #I)"),
    Truth.is("(#I != #I)"),
    Truth.is("(#I <= #I)"),
    Truth.is("(#I < #I + #K)"),
    Truth.is("(#I >= #K)"),
    Truth.is(MEMBERSHIP),
    Truth.is("alldifferent([#I, #I, #K])"),
];

const LITERALS: &[Rule] = &[
    // These lie in every declared domain. 2.6.4 refuses a constant that does not.
    Integer.is("0"),
    Integer.is("1"),
    Integer.is("3"),
    Truth.is("(#i = #i)"),
    Truth.is("(#i != #i)"),
    Truth.is("(#i <= #i)"),
    Truth.is("(#i < #i + #k)"),
    Truth.is("(#i >= #k)"),
    Truth.is("(#i in #d)"),
    Array.is("[#i, #i]"),
    Constant.is("0"),
    Constant.is("1"),
    Constant.is("2"),
    Constant.is("3"),
    Constant.is("4"),
    Constant.is("(-1)"),
    Constant.is("(-2)"),
    Domain.is("0..3"),
    Domain.is("1..3"),
    Domain.is("-2..2"),
    Domain.is("-3..0"),
    Domain.is("{-2, 0, 3}"),
    Domain.is("{1, 2, 5}"),
    Domain.is("0..1"),
    Domain.is("-1..3"),
];

const INTEGER: &[Rule] = &[Integer.is("@")];
const ARRAY: &[Rule] = &[Array.is("@"), Integer.is("@[1]"), Integer.is("@[2]")];
const TRUTH: &[Rule] = &[Truth.is("@"), Integer.is("bool2int(@)")];

const PARAMETERS: &[Parameter] = &[
    Parameter::new("var int: @", "#i", INTEGER),
    Parameter::new("var int: @", "#i", INTEGER),
    Parameter::new("var int: @", "#i", INTEGER),
    Parameter::new("var int: @", "#i + #i", INTEGER),
    Parameter::new("var -2..3: @", "#i", INTEGER).bounded(),
    Parameter::new("var 0..4: @", "#i", INTEGER).bounded(),
    Parameter::new("var -3..5: @", "#i", INTEGER).bounded(),
    Parameter::new("array[1..2] of var int: @", "#a", ARRAY),
    Parameter::new("array[int] of var int: @", "#a", ARRAY),
    Parameter::new("array[1..2] of var -2..3: @", "#a", ARRAY).bounded(),
    Parameter::new("int: @", "#k", INTEGER).bounded(),
    Parameter::new("var bool: @", "#b", TRUTH).bounded(),
];

const DECLARATIONS: &[Declaration] = &[
    Declaration::new("alldifferent", &["include \"alldifferent.mzn\";"]),
    Declaration::new("x", &["var #D: x;"]),
    Declaration::new("y", &["var #D: y;"]),
    Declaration::new("z", &["array[1..2] of var #D: z;"]),
    Declaration::new("r", &["var bool: r;"]),
    Declaration::new("s", &["var bool: s;"]),
    Declaration::new(
        "price",
        &["array[0..2] of int: price = array1d(0..2, [#K, #K, #K]);"],
    ),
    Declaration::new(
        "within",
        &["predicate within(var int: a, set of int: b) = a in b;"],
    ),
];
