//! A call number as runs of letters and runs of digits.

/// Letters or digits, with the spaces and punctuation before them.
#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub gap: &'a str,
    pub text: &'a str,
    /// It starts with a small letter, in a call number that has capitals elsewhere.
    pub is_small: bool,
}

impl Token<'_> {
    pub fn is_number(&self) -> bool {
        self.text.as_bytes()[0].is_ascii_digit()
    }

    /// Whether it is one of these words, in any case.
    pub fn is_any(&self, words: &[&str]) -> bool {
        words.iter().any(|word| self.text.eq_ignore_ascii_case(word))
    }

    pub fn is_one_letter(&self) -> bool {
        !self.is_number() && self.text.chars().nth(1).is_none()
    }

    pub fn is_capitals(&self) -> bool {
        self.text.bytes().all(|byte| byte.is_ascii_uppercase())
    }

    pub fn follows_dot(&self) -> bool {
        self.gap.contains('.')
    }

    /// Whether it could be a year in which books were printed.
    pub fn is_year(&self) -> bool {
        self.text.len() == 4 && ("1450".."2100").contains(&self.text)
    }
}

/// An apostrophe inside a word is part of it, so that O'Neill is one word.
pub fn tokens(mut text: &str) -> Vec<Token<'_>> {
    let has_capitals = text.bytes().any(|byte| byte.is_ascii_uppercase());
    let mut tokens = Vec::with_capacity(12);
    while let (gap, rest) = text.split_at(run(text, |c| !c.is_alphanumeric()))
        && let Some(first) = rest.bytes().next()
    {
        let end = if first.is_ascii_digit() {
            run(rest, |c| c.is_ascii_digit())
        } else {
            run(rest, |c| c == '\'' || (c.is_alphanumeric() && !c.is_ascii_digit()))
        };
        let token;
        (token, text) = rest.split_at(end);
        let is_small = has_capitals && token.as_bytes()[0].is_ascii_lowercase();
        tokens.push(Token { gap, text: token, is_small });
    }
    tokens
}

/// In bytes: how far the characters at the start of the text pass the test.
fn run(text: &str, test: impl Fn(char) -> bool) -> usize {
    text.find(|c| !test(c)).unwrap_or(text.len())
}
