//! What can give a body another meaning in a submodel than in the user's model.

use crate::generated::grammar::Sort::{AnyArray, Integer, Truth};
use crate::generated::grammar::{Declaration, Demand, Family, Parameter, Rule};

/// Questions about domains and the context.
pub const DOMAINS: Family = Family {
    operations: &[
        Integer.is("ub(#i)"),
        Integer.is("lb(#i)"),
        Integer.is("ub(x)"),
        Integer.is("card(dom(#i))"),
        Integer.is("ub_array(#a)"),
        Integer.is("highest(#i)"),
        Integer.is("top"),
        Integer.is("ub(#i /* overloaded */)"),
        Integer.is("(#i div /* operator */ \"\")"),
        Integer.is("string_length(\"\\(lb(#i))\")"),
        Integer.is("twice(#i)"),
        Truth.is("is_fixed(#i)"),
        Truth.is("(#k in dom(#i))"),
        Truth.is("(#i = ub(#i))"),
        Truth.is("(#i <= #k /\\ #i < ub(#i))"),
        Truth.is("(let { var lb(#i)..ub(#i): @ = #I } in #B)"),
        Truth.is("(mzn_in_root_context(x) -> #B)"),
    ],
    parameters: &[
        Parameter::new("var int: @", "#i", &[Integer.is("@"), Integer.is("ub(@)")]),
        Parameter::new("int: @", "ub(#i)", &[Integer.is("@")]).bounded(),
    ],
    declarations: &[
        Declaration::new("highest", &["function int: highest(var int: n) = ub(n);"]),
        Declaration::new("top", &["int: top = ub(x);", "int: top = card(dom(y));"]),
        Declaration::new("overloaded", &["function int: ub(string: n) = 0;"]),
        Declaration::new(
            "operator",
            &["function int: 'div'(var int: n, string: m) = lb(n);"],
        ),
        Declaration::new(
            "twice",
            &["function var int: twice(var int: n) = if is_fixed(n) then n else 2 * n endif;"],
        ),
    ],
    contexts: &[r"#i <= #k /\ @", r"@ /\ #i < ub(#i)", r"@ \/ #b"],
    ..Family::new("domains", Demand::Same)
};

const KEYED: &[Rule] = &[
    Truth.is("(@ < @_key)"),
    Truth.is(r#"("\(@_key)" = "Mid")"#),
    Truth.is(r#"(show(@_key) = "2")"#),
    Truth.is("(@ in ..@_key)"),
    Integer.is("name_length(@_key)"),
    Integer.is("card((@_key..) intersect 1..4)"),
    Integer.is("bool2int(@ = @_key)"),
];

const SHAPED: &[Rule] = &[
    Integer.is("sum(@)"),
    Integer.is("array1d(@)[1]"),
    Integer.is("sum(arrayXd(@, [#i, #k]))"),
    Truth.is("index_sets_agree(@, @_too)"),
    Truth.is("(@ = arrayXd(@, @_too))"),
];

const MATRIX: &[Rule] = &[Integer.is("sum(@)"), Integer.is("array1d(@)[2]")];

/// Type variables, whose types and index sets a body can find out.
pub const GENERICS: Family = Family {
    literals: &[
        AnyArray.is("[#i, #i]"),
        AnyArray.is("array1d(0..1, [#i, #i])"),
        AnyArray.is("array1d(2..3, [#i, #i])"),
    ],
    parameters: &[
        Parameter::new("var $$E: @, $$E: @_key", "level, Mid", KEYED),
        Parameter::new("var $$E: @, $$E: @_key", "#i, 2", KEYED),
        Parameter::new(
            "array[$X] of var int: @, array[$X] of var int: @_too",
            "#g, #g",
            SHAPED,
        ),
        Parameter::new("array[$X] of var int: @", "[| #i | #i |]", MATRIX),
    ],
    declarations: &[
        Declaration::new(
            "level",
            &["enum Level = {Low, Mid, High}; var Level: level;"],
        ),
        Declaration::new(
            "name_length",
            &["function int: name_length($$E: n) = string_length(show(n));"],
        ),
    ],
    ..Family::new("generics", Demand::Same)
};

const RANGE: &[Rule] = &[Truth.is("(#k in @)"), Integer.is("bool2int(0..2 subset @)")];

/// Ranges without an end, as arguments and as domains.
pub const OPEN_RANGES: Family = Family {
    operations: &[Integer.is("sum(#a[..1])"), Integer.is("sum(#a[2..])")],
    parameters: &[
        Parameter::new("set of int: @", "#k..infinity", RANGE).bounded(),
        Parameter::new("set of int: @", "-infinity..#k", RANGE).bounded(),
        Parameter::new("var int: @", "open", &[Integer.is("@")]),
    ],
    declarations: &[Declaration::new(
        "open",
        &["var 0..infinity: open; constraint open <= 2;"],
    )],
    contexts: &[r"@ \/ #b", "bool2int(@) + #i >= 1"],
    ..Family::new("open ranges", Demand::Same)
};

/// Functions and operators that read top-level variables, or whose overloads differ.
pub const HELPERS: Family = Family {
    operations: &[
        Integer.is("shifted(#I)"),
        Truth.is("(r div /* keyword */ s = #I)"),
        Truth.is("(r * /* sign */ s = #I)"),
        Integer.is("by_type(#i)"),
        Integer.is("by_type(#b)"),
        Integer.is("by_inst(#i)"),
        Truth.is("below(#I)"),
        Truth.is("(#i `below` #i)"),
        Truth.is("by_context(#i)"),
    ],
    declarations: &[
        Declaration::new(
            "shifted",
            &[
                "function var int: shifted(var int: n) = n + y;",
                "function var int: shifted(var int: n) = let { constraint n != x } in n - z[1];",
            ],
        ),
        Declaration::new(
            "keyword",
            &["function var int: 'div'(var bool: n, var bool: m) = n + m + y;"],
        ),
        Declaration::new(
            "sign",
            &["function var int: '*'(var bool: n, var bool: m) = n - m + x;"],
        ),
        Declaration::new(
            "by_type",
            &["function var int: by_type(var int: n) = n;\n\
               function var int: by_type(var bool: n) = 2 - n;"],
        ),
        Declaration::new(
            "by_inst",
            &["function var int: by_inst(var int: n) = n;\n\
               function int: by_inst(int: n) = n + 1;"],
        ),
        Declaration::new(
            "below",
            &["predicate below(var int: n) = n < x;\n\
               predicate below(var int: n, var int: m) = n < m + y;"],
        ),
        Declaration::new(
            "by_context",
            &["predicate by_context(var int: n) = n > 0;\n\
               predicate by_context_reif(var int: n, var bool: m) = m <-> n > 1;"],
        ),
    ],
    ..Family::new("helpers", Demand::Same)
};

/// Declarations that narrow or define the variables that a body reads.
pub const NARROWING: Family = Family {
    operations: &[
        Integer.is("g"),
        Integer.is("read_g()"),
        Integer.is("card(h)"),
        Integer.is("size_of_h()"),
        Integer.is("total"),
        Integer.is("view[#i]"),
        Truth.is("(#i <= read_g())"),
        Truth.is("(#i in h)"),
        Truth.is("flag"),
    ],
    variables: &[Integer.is("g"), Integer.is("total")],
    declarations: &[
        Declaration::new(
            "g",
            &[
                "var -1..3: g; var 0..2: g_too = g;",
                "var int: g; array[1..2] of var 0..2: with_g = [g, 1];",
                "var 0..infinity: g; var 1..3: after_g = g + 1;",
                "var -1..3: g = x;",
            ],
        ),
        Declaration::new(
            "h",
            &[
                "var set of 1..3: h; var set of 1..2: h_too = h;",
                "var set of 1..3: h; array[1..1] of var set of 2..3: with_h = [h];",
                "var set of 1..2: h; var 1..2: members = card(h);",
            ],
        ),
        Declaration::new(
            "total",
            &["var int: total = x + y;", "var #D: total = x - y;"],
        ),
        Declaration::new("view", &["array[1..2] of var -2..2: view = z;"]),
        Declaration::new("flag", &["var bool: flag = x < y;"]),
        Declaration::new("read_g", &["function var int: read_g() = g;"]),
        Declaration::new("size_of_h", &["function var int: size_of_h() = card(h);"]),
    ],
    ..Family::new("narrowing", Demand::Same)
};

/// `drawn` is a hidden variable with the value of `draw`, which flattening does not find out. So
/// these are 0 in every run, unless the body has the draw of another.
const DRAWN: &[Rule] = &[
    Integer.is("(#I + draw - drawn)"),
    Integer.is("(#I + derived - 2 * drawn)"),
    Integer.is("(#I + read_draw() - drawn)"),
    Truth.is("(#B xor draws[2] != drawn)"),
];

/// Random numbers, in models whose solutions are the same for every draw.
pub const DRAWS: Family = Family {
    operations: DRAWN,
    parameters: &[
        Parameter::new("var int: @", "drawn", &[Integer.is("(@ - draw)")]),
        Parameter::new("int: @", "draw", &[Integer.is("(@ - drawn)")]).bounded(),
    ],
    declarations: &[
        Declaration::new(
            "draw",
            &[
                "int: draw = uniform(0, 3);",
                "int: draw = binomial(3, 0.5);",
            ],
        ),
        Declaration::new("derived", &["int: derived = 2 * draw;"]),
        Declaration::new("draws", &["array[1..2] of int: draws = [0, draw];"]),
        Declaration::new("read_draw", &["function int: read_draw() = draw;"]),
        Declaration::new(
            "drawn",
            &["var 0..3: drawn :: no_output;\n\
               constraint drawn * drawn + drawn = draw * draw + draw;"],
        ),
    ],
    ..Family::new("draws", Demand::Same)
};
