//! The stand-ins within strings. Only MiniZinc knows which strings are the names of enums' members.

/// A character that a quoted name cannot have.
struct Awkward {
    character: char,
    stand_in: char,
    /// How a string spells it.
    in_string: &'static str,
    /// What a name has instead.
    in_name: char,
}

const AWKWARD: [Awkward; 3] = [
    Awkward {
        character: '\'',
        stand_in: '\u{fdd0}',
        in_string: "'",
        in_name: '’',
    },
    Awkward {
        character: '\n',
        stand_in: '\u{fdd1}',
        in_string: "\\n",
        in_name: '␊',
    },
    Awkward {
        character: '\r',
        stand_in: '\u{fdd2}',
        in_string: "\\x0d",
        in_name: '␍',
    },
];
/// What a name has instead of a backslash, which MiniZinc 2.6 does not take there.
const BACKSLASH_IN_NAME: &str = "∖";
/// In quotes these are operators, and no names. As names they get a prime.
const OPERATORS: &str = "in div mod not xor diff symdiff union intersect subset superset \
    + - * / ^ ++ < <= > >= = == != -> <- <-> .. ..< <.. <..< ~+ ~* ~= ~/ ~-";

/// A JSON string with stand-ins. Apostrophes around the whole are a name's quotes, and stay.
pub(super) fn without_awkward_characters(string: &str) -> String {
    let quoted = string
        .strip_prefix("\"'")
        .and_then(|it| it.strip_suffix("'\""));
    if let Some(name) = quoted.filter(|name| !name.is_empty()) {
        return format!("\"'{}'\"", with_stand_ins(name));
    }
    with_stand_ins(string)
}

fn with_stand_ins(text: &str) -> String {
    // Between two escaped backslashes, every backslash starts an escape.
    let mut parts = Vec::new();
    for part in text.split("\\\\") {
        let mut part = part.replace("\\n", "\n");
        for awkward in &AWKWARD {
            // An escape stays an escape, since not every version of MiniZinc decodes it.
            let escape = escaped(awkward.character);
            part = part
                .replace(awkward.character, &awkward.stand_in.to_string())
                .replace(&escape, &escaped(awkward.stand_in))
                .replace(
                    &escape.to_uppercase().replace('U', "u"),
                    &escaped(awkward.stand_in),
                );
        }
        parts.push(part);
    }
    parts.join("\\\\")
}

fn escaped(character: char) -> String {
    format!("\\u{:04x}", u32::from(character))
}

/// `text` without the stand-ins that MiniZinc has left escaped.
fn with_own_escapes(text: &str) -> String {
    let mut text = text.to_owned();
    for awkward in &AWKWARD {
        text = text.replace(&escaped(awkward.stand_in), &escaped(awkward.character));
    }
    text
}

/// A printed string literal with its real characters.
pub(super) fn restored_string(literal: &str) -> String {
    let mut literal = with_own_escapes(literal);
    for awkward in &AWKWARD {
        literal = literal.replace(awkward.stand_in, awkward.in_string);
    }
    literal
}

/// A printed name in quotes, with look-alikes for the characters that it cannot have.
pub(super) fn restored_name(quoted: &str) -> String {
    let name = quoted.trim_matches('\'');
    if OPERATORS
        .split_whitespace()
        .any(|operator| operator == name)
    {
        return format!("'{name}′'");
    }
    let mut quoted = with_own_escapes(quoted).replace('\\', BACKSLASH_IN_NAME);
    for awkward in &AWKWARD {
        quoted = quoted.replace(awkward.stand_in, &awkward.in_name.to_string());
    }
    quoted
}
