//! Further types, and ordinary uses of bounds. mddc must table them all.

use crate::generated::grammar::Sort::{
    Enum, FixedEnum, FixedSet, Float, Integer, List, Optional, Set, Text, Truth, Vast,
};
use crate::generated::grammar::{Declaration, Demand, Family, Parameter, Rule};

const SET: &[Rule] = &[Set.is("@"), Integer.is("card(@)")];
const SETS_IN_ARRAY: &[Rule] = &[Set.is("@[1]"), Set.is("@[2]"), Integer.is("card(@[2])")];

pub const SETS: Family = Family {
    operations: &[
        Set.is("(#S union #S)"),
        Set.is("(#S intersect #S)"),
        Set.is("(#S diff #S)"),
        Set.is("(#S symdiff #S)"),
        Integer.is("card(#S)"),
        Integer.is("sum(m in 1..3)(m * (m in #s))"),
        Truth.is("(#i in #S)"),
        Truth.is("(#S = #S)"),
        Truth.is("(#S != #S)"),
        Truth.is("(#S subset #S)"),
    ],
    literals: &[Set.is("(1..0)"), Set.is("{1, 3}"), Set.is("(1..2)")],
    variables: &[Set.is("u"), Set.is("v")],
    parameters: &[
        Parameter::new("var set of int: @", "#s", SET),
        Parameter::new("var set of int: @", "{}", SET),
        Parameter::new("var set of 0..3: @", "#s", SET).bounded(),
        Parameter::new("array[int] of var set of int: @", "[#s, #s]", SETS_IN_ARRAY),
        Parameter::new("set of int: @", "#d", SET).bounded(),
    ],
    declarations: &[
        Declaration::new("u", &["var set of 1..2: u;", "var set of {0, 3}: u;"]),
        Declaration::new("v", &["var set of 2..3: v;", "var set of 1..1: v;"]),
    ],
    ..Family::new("sets", Demand::Tabled)
};

const OPTIONAL: &[Rule] = &[Optional.is("@"), Integer.is("(@ default #k)")];
const OPTIONAL_TRUTH: &[Rule] = &[Truth.is("occurs(@)"), Truth.is("(@ default false)")];
const OPTIONALS_IN_ARRAY: &[Rule] = &[
    Optional.is("@[1]"),
    Optional.is("@[2]"),
    Integer.is("sum(@)"),
];

pub const OPTIONALS: Family = Family {
    operations: &[
        Integer.is("(#o default #i)"),
        Integer.is("sum([#o, #o])"),
        Truth.is("occurs(#o)"),
        Truth.is("absent(#o)"),
        Truth.is("absent([#o, #o][#k])"),
        Truth.is("(#o = #o)"),
        Truth.is("(#o < #i)"),
    ],
    literals: &[Optional.is("nothing"), Optional.is("something")],
    variables: &[Optional.is("o")],
    parameters: &[
        Parameter::new("var opt int: @", "#o", OPTIONAL),
        Parameter::new("var opt int: @", "#i", OPTIONAL),
        Parameter::new("var opt -3..5: @", "#o", OPTIONAL).bounded(),
        Parameter::new("var opt bool: @", "maybe", OPTIONAL_TRUTH).bounded(),
        Parameter::new(
            "array[int] of var opt int: @",
            "[o, #o]",
            OPTIONALS_IN_ARRAY,
        ),
        Parameter::new("opt int: @", "<>", OPTIONAL).bounded(),
    ],
    declarations: &[
        Declaration::new("o", &["var opt 1..2: o;", "var opt #D: o;"]),
        Declaration::new("maybe", &["var opt bool: maybe;"]),
        Declaration::new("nothing", &["opt int: nothing = <>;"]),
        Declaration::new("something", &["opt int: something = #K;"]),
    ],
    ..Family::new("optionals", Demand::Tabled)
};

const COLOUR: &[Rule] = &[Enum.is("@"), Integer.is("weight[@]")];
const NEXT_COLOUR: &[Rule] = &[Enum.is("@"), Enum.is("enum_next(Colour, @)")];
const COLOURS: &[Rule] = &[Truth.is("(#e in @)"), Integer.is("card(@)")];
const BY_COLOUR: &[Rule] = &[Integer.is("@[#e]")];

pub const ENUMS: Family = Family {
    operations: &[
        Enum.is("if #B then #E else #E endif"),
        Integer.is("weight[#E]"),
        Truth.is("(#E = #E)"),
        Truth.is("(#E < #E)"),
        Truth.is("(#e in {#c, #c})"),
    ],
    literals: &[
        Enum.is("#c"),
        FixedEnum.is("min(Colour)"),
        FixedEnum.is("to_enum(Colour, 2)"),
        FixedEnum.is("max(Colour)"),
    ],
    variables: &[Enum.is("e")],
    parameters: &[
        Parameter::new("var Colour: @", "#e", COLOUR).bounded(),
        Parameter::new("var Colour: @", "e", NEXT_COLOUR).bounded(),
        Parameter::new("Colour: @", "#c", COLOUR).bounded(),
        Parameter::new("var set of Colour: @", "shades", COLOURS).bounded(),
        Parameter::new("array[Colour] of var int: @", "[#i, #k, #i]", BY_COLOUR),
    ],
    declarations: &[
        Declaration::new("Colour", &["enum Colour = {Red, Green, Blue};"]),
        Declaration::new("e", &["var Colour: e;"]),
        Declaration::new("shades", &["var set of Colour: shades;"]),
        Declaration::new("weight", &["array[Colour] of int: weight = [#K, #K, #K];"]),
    ],
    ..Family::new("enums", Demand::Tabled)
};

const VAST: &[Rule] = &[Integer.is("(@ mod 5)"), Truth.is("(@ > #v)")];
const FLOAT: &[Rule] = &[Integer.is("bool2int(@ > #f)"), Truth.is("(@ = #f)")];
const TEXT: &[Rule] = &[Integer.is("string_length(@)"), Truth.is("(@ = #w)")];
const LIST: &[Rule] = &[Integer.is("length(@)"), Integer.is("sum(n in @)(n mod 3)")];
const FIXED_SET: &[Rule] = &[Integer.is("bool2int(#k in @)"), Truth.is("(@ = #t)")];

/// Fixed arguments at the ends of their types.
pub const ENDS: Family = Family {
    literals: &[
        Vast.is("0"),
        Vast.is("2147483648"),
        Vast.is("(-2147483649)"),
        Vast.is("4611686018427387904"),
        Vast.is("9223372036854775807"),
        Vast.is("(-9223372036854775807)"),
        Float.is("(-0.0)"),
        Float.is("0.3"),
        Float.is("(0.1 + 0.2)"),
        Float.is("2.3e-308"),
        Float.is("1.7976931348623157e308"),
        Text.is(r#""""#),
        Text.is(r#""é""#),
        Text.is(r#""\"; %\\\n\t""#),
        List.is("[]"),
        List.is("[#v]"),
        List.is("array1d(-1..0, [#k, #v])"),
        FixedSet.is("{}"),
        FixedSet.is("(3..1)"),
        FixedSet.is("{4611686018427387000, #k}"),
    ],
    parameters: &[
        Parameter::new("int: @", "#v", VAST).bounded(),
        Parameter::new("float: @", "#f", FLOAT).bounded(),
        Parameter::new("string: @", "#w", TEXT).bounded(),
        Parameter::new("array[int] of int: @", "#l", LIST),
        Parameter::new("set of int: @", "#t", FIXED_SET).bounded(),
    ],
    ..Family::new("ends", Demand::Tabled)
};

const COPIES: &[Rule] = &[
    Integer.is("(let { var lb(@)..ub(@): copy = @ } in copy)"),
    Integer.is("(let { var dom(@): copy = @ } in copy)"),
    Integer.is("(let { var lb(@) - 1..ub(@) - 1: less = @ - 1 } in less)"),
];

/// Bounds that only give a local its domain.
pub const LOCAL_BOUNDS: Family = Family {
    parameters: &[
        Parameter::new("var int: @", "#i", COPIES),
        Parameter::new("var -3..5: @", "#i", COPIES).bounded(),
    ],
    ..Family::new("local bounds", Demand::Tabled)
};
