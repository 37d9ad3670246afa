//! Just enough of MiniZinc's syntax to find a guard. It shares no code with mddc's own reader.

/// A word, a string or one sign.
#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub text: &'a str,
    /// Its first byte in the model.
    pub start: usize,
    /// The number of brackets and conditionals around it. Their own words count as outside.
    pub depth: usize,
}

impl Token<'_> {
    /// The byte after it.
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }
}

/// The tokens of a model, without its comments.
pub fn tokens(model: &str) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    let mut start = 0;
    let mut depth = 0_usize;
    while start < model.len() {
        let text = &model[start..start + token_length(&model[start..])];
        if matches!(text, ")" | "]" | "}" | "endif" | "then" | "elseif" | "else") {
            depth = depth.saturating_sub(1);
        }
        if !text.trim().is_empty() && !text.starts_with('%') && !text.starts_with("/*") {
            tokens.push(Token { text, start, depth });
        }
        if matches!(text, "(" | "[" | "{" | "if" | "then" | "elseif" | "else") {
            depth += 1;
        }
        start += text.len();
    }
    tokens
}

/// The length of the token, the comment or the space that `text` starts with.
fn token_length(text: &str) -> usize {
    let first = text.chars().next().expect("the text is not empty");
    let length = match first {
        '%' => text.find('\n'),
        '/' if text.starts_with("/*") => text.find("*/").map(|at| at + 2),
        ':' if text.starts_with("::") => Some(2),
        '\'' => text[1..].find('\'').map(|at| at + 2),
        '"' => Some(string_length(text)),
        _ if is_in_word(first) => text.find(|next| !is_in_word(next)),
        _ => Some(first.len_utf8()),
    };
    length.unwrap_or(text.len())
}

fn is_in_word(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

/// The length of the string that `text` starts with. Its `\(...)` may hold further strings.
fn string_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let mut at = 1;
    while bytes[at] != b'"' {
        at += match &bytes[at..] {
            [b'\\', b'(', ..] => 1 + bracket_length(&text[at + 1..]),
            [b'\\', ..] => 2,
            _ => 1,
        };
    }
    at + 1
}

/// The length of the pair of round brackets that `text` starts with.
fn bracket_length(text: &str) -> usize {
    let mut at = 1;
    while !text[at..].starts_with(')') {
        at += if text[at..].starts_with('(') {
            bracket_length(&text[at..])
        } else {
            token_length(&text[at..])
        };
    }
    at + 1
}
