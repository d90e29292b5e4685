//! One record's attributes, read in order and without allocating.

use std::borrow::Cow;
use std::ops::Range;

use super::lex::{self, unbroken};
use super::{Cause, Syntax, text};
use crate::limits;

/// An attribute, or an item of a list. Slices are as the file has them, line breaks included.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Token<'a> {
    /// `$`, or the `*` of a derived attribute.
    Null,
    Reference(u64),
    /// What stands in a number's place; [`Token::number`] says whether it is one.
    Number(&'a [u8]),
    /// What stands between the quotes.
    Text(&'a [u8]),
    /// What stands between the dots.
    Enumeration(&'a [u8]),
    /// What stands between the double quotes.
    Binary(&'a [u8]),
    List(Group<'a>),
    /// `KEYWORD(...)`.
    Typed(Group<'a>),
}

/// A list or a typed value whose syntax has been checked, from its first byte to its closing parenthesis.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Group<'a>(&'a [u8]);

impl<'a> Group<'a> {
    /// The type's name, which is empty for a list.
    pub(crate) fn keyword(self) -> Cow<'a, [u8]> {
        unbroken(&self.0[..lex::keyword_end(self.0, 0)])
    }

    pub(crate) fn items(self) -> impl Iterator<Item = Token<'a>> {
        let body = lex::expect(self.0, lex::keyword_end(self.0, 0), b'(', &"`(`").unwrap_or(self.0.len());
        let mut parser = Parser::inside(self.0, body, 0);
        std::iter::from_fn(move || parser.next().ok().flatten())
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Number {
    Integer(i64),
    Real(f64),
}

impl Number {
    pub(crate) fn real(self) -> f64 {
        match self {
            Self::Integer(integer) => integer as f64,
            Self::Real(real) => real,
        }
    }

    #[inline]
    fn parse(raw: &[u8]) -> Option<Self> {
        if raw.iter().skip(1).all(u8::is_ascii_digit)
            && let Some(integer) = str::from_utf8(raw).ok().and_then(|digits| digits.parse().ok())
        {
            return Some(Self::Integer(integer));
        }
        fast_float2::parse(raw).ok().filter(|real: &f64| real.is_finite()).map(Self::Real)
    }
}

impl<'a> Token<'a> {
    pub(crate) fn is_null(self) -> bool {
        matches!(self, Self::Null)
    }

    pub(crate) fn reference(self) -> Option<u64> {
        if let Self::Reference(id) = self { Some(id) } else { None }
    }

    pub(crate) fn text(self) -> Option<Cow<'a, str>> {
        if let Self::Text(raw) = self { Some(text::decode(raw)) } else { None }
    }

    /// The number, if this is a finite one.
    #[inline]
    pub(crate) fn number(self) -> Option<Number> {
        let Self::Number(raw) = self else { return None };
        Number::parse(raw).or_else(|| Number::parse(&unbroken(raw)))
    }

    /// The enumeration's item, in capitals.
    pub(crate) fn item(self) -> Option<Cow<'a, str>> {
        let Self::Enumeration(raw) = self else { return None };
        let item = text::decode(raw);
        Some(if item.bytes().any(|byte| byte.is_ascii_lowercase()) { item.to_ascii_uppercase().into() } else { item })
    }

    /// The items of a list, and nothing for anything else.
    pub(crate) fn items(self) -> impl Iterator<Item = Token<'a>> {
        if let Self::List(list) = self { Some(list.items()) } else { None }.into_iter().flatten()
    }
}

/// Reads what stands between one pair of parentheses.
#[derive(Clone, Debug)]
pub(crate) struct Parser<'a> {
    bytes: &'a [u8],
    /// Where the last token started.
    start: usize,
    at: usize,
    depth: u8,
    state: State,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum State {
    First,
    Later,
    Closed,
}

impl<'a> Parser<'a> {
    /// A parser of the list whose opening parenthesis is just before `body`.
    #[inline]
    pub(super) fn inside(bytes: &'a [u8], body: usize, depth: u8) -> Self {
        Self { bytes, start: body, at: body, depth, state: State::First }
    }

    /// Has `read` take the attributes that it wants from the record at `start`, and checks the syntax of the rest.
    /// Also returns the offset after the record's `;`.
    #[inline]
    pub(crate) fn record<T>(
        file: &'a [u8],
        start: usize,
        read: impl FnOnce(&mut Self) -> Result<T, Syntax>,
    ) -> Result<(T, usize), Syntax> {
        let bytes = &file[..file.len().min(start + limits::RECORD_BYTES)];
        let parse = || {
            let mut parser = Self::inside(bytes, lex::body(bytes, start)?, 0);
            let result = read(&mut parser)?;
            Ok((result, lex::expect(bytes, parser.finish()?, b';', &"`;` after a record")?))
        };
        parse().map_err(|syntax| match lex::record_end(file, lex::body(file, start).unwrap_or(start)) {
            Ok(end) if end > bytes.len() => Syntax::new(start, Cause::TooLong),
            _ => syntax,
        })
    }

    /// One attribute of the record at `start`, without a look at those after it.
    pub(crate) fn attribute(file: &'a [u8], start: usize, position: usize) -> Result<Option<Token<'a>>, Syntax> {
        let mut parser = Self::inside(file, lex::body(file, start)?, 0);
        parser.skip(position)?;
        parser.next()
    }

    /// The bytes of the token that was read last.
    pub(crate) fn span(&self) -> Range<usize> {
        self.start..self.at
    }

    /// The next token, or `None` from the closing parenthesis on.
    pub(crate) fn next(&mut self) -> Result<Option<Token<'a>>, Syntax> {
        self.next_with(|_, _| Ok(()))
    }

    /// Takes the references that a list starts with and that have nothing but commas between them, and the closing parenthesis if
    /// that follows. Nearly all lists are such, and what is left is for [`next`](Self::next).
    #[inline(always)]
    pub(crate) fn references(&mut self, mut each: impl FnMut(u64)) {
        let mut start = self.at;
        while self.bytes.get(start) == Some(&b'#') && self.state != State::Closed {
            let Ok((id, end)) = lex::id(self.bytes, start) else { return };
            each(id);
            (self.at, self.state, start) = (end, State::Later, end + 1);
            match self.bytes.get(end) {
                Some(b',') => {}
                Some(b')') => (self.at, self.state) = (end + 1, State::Closed),
                _ => return,
            }
        }
    }

    /// Passes over `count` tokens.
    #[inline(always)]
    pub(crate) fn skip(&mut self, count: usize) -> Result<(), Syntax> {
        for _ in 0..count {
            if self.advance()? {
                self.pass()?;
            }
        }
        Ok(())
    }

    /// Checks the remaining tokens, and returns the offset after the closing parenthesis.
    #[inline(always)]
    pub(super) fn finish(&mut self) -> Result<usize, Syntax> {
        if self.state == State::Closed { Ok(self.at) } else { self.pass_rest() }
    }

    fn pass_rest(&mut self) -> Result<usize, Syntax> {
        while self.advance()? {
            self.pass()?;
        }
        Ok(self.at)
    }

    /// Moves past a token. What most records start with needs no call.
    #[inline(always)]
    fn pass(&mut self) -> Result<(), Syntax> {
        self.at = match self.bytes.get(self.at) {
            Some(b'$') => self.at + 1,
            Some(b'#') => lex::id(self.bytes, self.at)?.1,
            Some(b'\'') => lex::string_end(self.bytes, self.at)?,
            _ => return self.pass_any(),
        };
        Ok(())
    }

    #[inline(never)]
    fn pass_any(&mut self) -> Result<(), Syntax> {
        self.token(|_, _| Ok(())).map(drop)
    }

    /// As [`next`](Self::next), but `enter` gets the keyword and the content of a list or typed value as it is
    /// passed, which saves reading it twice.
    #[inline(always)]
    pub(crate) fn next_with(
        &mut self,
        enter: impl FnOnce(&'a [u8], &mut Self) -> Result<(), Syntax>,
    ) -> Result<Option<Token<'a>>, Syntax> {
        if self.advance()? { self.token(enter).map(Some) } else { Ok(None) }
    }

    /// Moves to the start of the next token, if there is one.
    #[inline(always)]
    fn advance(&mut self) -> Result<bool, Syntax> {
        if self.state == State::Closed {
            return Ok(false);
        }
        let at = if self.bytes.get(self.at) == Some(&b',') { self.at } else { lex::skip_space(self.bytes, self.at)? };
        match (self.bytes.get(at), self.state) {
            (Some(b','), State::Later) => self.at = lex::skip_space(self.bytes, at + 1)?,
            (Some(b')'), _) => {
                (self.at, self.state) = (at + 1, State::Closed);
                return Ok(false);
            }
            (_, State::First) => (self.at, self.state) = (at, State::Later),
            _ => return Err(Syntax::expected(at, &"`,` or `)`")),
        }
        Ok(true)
    }

    #[inline(always)]
    fn token(&mut self, enter: impl FnOnce(&'a [u8], &mut Self) -> Result<(), Syntax>) -> Result<Token<'a>, Syntax> {
        let (bytes, start) = (self.bytes, self.at);
        self.start = start;
        let token;
        (token, self.at) = match bytes.get(start) {
            Some(b'$' | b'*') => (Token::Null, start + 1),
            Some(b'#') => lex::id(bytes, start).map(|(id, end)| (Token::Reference(id), end))?,
            Some(b'\'') => lex::string_end(bytes, start).map(|end| (Token::Text(&bytes[start + 1..end - 1]), end))?,
            Some(b'(' | b'A'..=b'Z' | b'a'..=b'z' | b'_' | b'!') => {
                let keyword = &bytes[start..lex::keyword_end(bytes, start)];
                let open = lex::skip_space(bytes, start + keyword.len())?;
                if bytes.get(open) != Some(&b'(') {
                    (bare_word(keyword, start)?, start + keyword.len())
                } else if usize::from(self.depth) >= limits::NESTING {
                    return Err(Syntax::new(start, Cause::TooDeep));
                } else {
                    let mut inner = Self::inside(bytes, open + 1, self.depth + 1);
                    enter(keyword, &mut inner)?;
                    let end = inner.finish()?;
                    let group = Group(&bytes[start..end]);
                    (if keyword.is_empty() { Token::List(group) } else { Token::Typed(group) }, end)
                }
            }
            _ => literal(bytes, start)?,
        };
        Ok(token)
    }
}

/// C runtimes print these for a number that is none. They cost one value, where another word costs the record.
#[cold]
fn bare_word(word: &[u8], start: usize) -> Result<Token<'_>, Syntax> {
    let known = ["nan", "inf", "infinity"].iter().any(|known| unbroken(word).eq_ignore_ascii_case(known.as_bytes()));
    if known { Ok(Token::Number(word)) } else { Err(Syntax::expected(start, &"a value")) }
}

fn literal(bytes: &[u8], start: usize) -> Result<(Token<'_>, usize), Syntax> {
    match bytes.get(start) {
        Some(b'0'..=b'9' | b'+' | b'-' | b'.') => {
            let end = lex::number_end(bytes, start);
            match &bytes[start..end] {
                [b'.', item @ .., b'.'] if !item.is_empty() => Ok((Token::Enumeration(item), end)),
                [b'.', rest @ ..] if !unbroken(rest).first().is_some_and(u8::is_ascii_digit) => {
                    Err(Syntax::expected(start, &"an enumeration's item between two dots"))
                }
                number => Ok((Token::Number(number), end)),
            }
        }
        Some(b'"') => {
            let end = lex::expect(bytes, lex::keyword_end(bytes, start + 1), b'"', &"the `\"` that ends a binary")?;
            Ok((Token::Binary(&bytes[start + 1..end - 1]), end))
        }
        _ => Err(Syntax::expected(start, &"a value")),
    }
}
