//! The grammar in appendix F of XML Schema 1.0, part 2.

use crate::class::Class;
use crate::error::{Assumption, fault};
use crate::tree::Node;
use crate::{MAX_DEPTH, MAX_LENGTH, MAX_SIZE, unicode};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Strictness {
    Strict,
    Lenient,
}

pub(crate) fn parse(source: &str, strictness: Strictness) -> Result<(Node, Vec<Assumption>), String> {
    let characters: Vec<_> = source.chars().take(MAX_LENGTH + 1).collect();
    if characters.len() > MAX_LENGTH {
        return Err(fault(MAX_LENGTH, format!("a pattern may have at most {MAX_LENGTH} characters")));
    }
    let mut parser = Parser { characters, at: 0, depth: 0, ranges: 0, strictness, assumptions: Vec::new() };
    let tree = parser.choice(true)?;
    if parser.peek(0).is_some() {
        return Err(fault(parser.at, "this `)` closes no group"));
    }
    if tree.size() > MAX_SIZE {
        return Err(too_large(0));
    }
    Ok((tree, parser.assumptions))
}

fn too_large(offset: usize) -> String {
    fault(offset, format!("with its counts written out, the pattern has more than {MAX_SIZE} steps"))
}

struct Parser {
    characters: Vec<char>,
    at: usize,
    depth: usize,
    /// How many ranges the named classes so far have had, so that a flood of them is refused early.
    ranges: usize,
    strictness: Strictness,
    assumptions: Vec<Assumption>,
}

/// What a backslash starts, or one member of a class.
enum Member {
    Character(char),
    Class(Class),
}

impl Parser {
    fn peek(&self, ahead: usize) -> Option<char> {
        self.characters.get(self.at + ahead).copied()
    }

    fn next(&mut self) -> Option<char> {
        self.peek(0).inspect(|_| self.at += 1)
    }

    fn eat(&mut self, wanted: char) -> bool {
        let is_there = self.peek(0) == Some(wanted);
        self.at += usize::from(is_there);
        is_there
    }

    /// Notes the assumption about the character just read, or refuses it.
    fn assume(&mut self, assumption: Assumption) -> Result<(), String> {
        if self.strictness == Strictness::Strict {
            return Err(fault(self.at - 1, assumption.refusal()));
        }
        if !self.assumptions.contains(&assumption) {
            self.assumptions.push(assumption);
        }
        Ok(())
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T, String>) -> Result<T, String> {
        if self.depth == MAX_DEPTH {
            return Err(fault(self.at - 1, format!("groups and classes nest more than {MAX_DEPTH} deep")));
        }
        self.depth += 1;
        read(self).inspect(|_| self.depth -= 1)
    }

    /// `is_first` says that nothing can have been matched before it.
    fn choice(&mut self, is_first: bool) -> Result<Node, String> {
        let mut branches = vec![self.branch(is_first)?];
        while self.eat('|') {
            branches.push(self.branch(is_first)?);
        }
        Ok(if branches.len() == 1 { branches.remove(0) } else { Node::Choice(branches) })
    }

    fn branch(&mut self, is_first: bool) -> Result<Node, String> {
        let mut parts = Vec::new();
        while let Some(character) = self.peek(0).filter(|next| !"|)".contains(*next)) {
            self.at += 1;
            let is_first = is_first && parts.is_empty();
            let is_anchor = self.strictness == Strictness::Lenient
                && match character {
                    '^' => is_first && !self.peek(0).is_some_and(|next| "?*+{".contains(next)),
                    '$' => self.is_at_end(),
                    _ => false,
                };
            if is_anchor {
                self.assume(Assumption::Anchor)?;
            } else {
                let atom = self.atom(character, is_first)?;
                parts.push(self.quantified(atom)?);
            }
        }
        Ok(Node::Sequence(parts))
    }

    /// Whether nothing can be matched after this place: only other branches and the ends of groups follow.
    fn is_at_end(&self) -> bool {
        let mut rest = self.characters[self.at..].iter();
        // Within another branch: how many of its groups, and how many of its classes, are open.
        let (mut is_skipping, mut groups, mut classes) = (false, 0_usize, 0_usize);
        while let Some(character) = rest.next() {
            match character {
                ')' | '|' if groups == 0 && classes == 0 => is_skipping = *character == '|',
                _ if !is_skipping => return false,
                '\\' => _ = rest.next(),
                '[' => classes += 1,
                ']' => classes = classes.saturating_sub(1),
                '(' if classes == 0 => groups += 1,
                ')' if classes == 0 => groups -= 1,
                _ => {}
            }
            if is_skipping && self.depth == 0 {
                break;
            }
        }
        true
    }

    fn atom(&mut self, character: char, is_first: bool) -> Result<Node, String> {
        Ok(match character {
            '(' => self.nested(|parser| parser.group(is_first))?,
            '[' => Node::Class(self.nested(Self::class)?),
            '.' => Node::Class(unicode::wildcard()),
            '\\' => match self.escape()? {
                Member::Character(character) => Node::Character(character),
                Member::Class(class) => Node::Class(class),
            },
            '?' | '*' | '+' | '{' => {
                let advice = if character == '*' { "; for any text, write `.*`" } else { "" };
                return Err(fault(self.at - 1, format!("this `{character}` has nothing to repeat{advice}")));
            }
            ']' | '}' => self.assume(Assumption::BarePunctuation).map(|()| Node::Character(character))?,
            _ => Node::Character(character),
        })
    }

    fn group(&mut self, is_first: bool) -> Result<Node, String> {
        let start = self.at - 1;
        if self.eat('?') {
            if !self.eat(':') {
                return Err(fault(start, "XML Schema has no look-around, flags or named groups"));
            }
            self.assume(Assumption::Group)?;
        }
        let body = self.choice(is_first)?;
        if self.eat(')') { Ok(body) } else { Err(fault(start, "this `(` is not closed")) }
    }

    fn quantified(&mut self, atom: Node) -> Result<Node, String> {
        let start = self.at;
        let (least, most) = match self.next() {
            Some('?') => (0, Some(1)),
            Some('*') => (0, None),
            Some('+') => (1, None),
            Some('{') => self.count().ok_or_else(|| fault(start, "a count is written {2}, {2,} or {2,5}"))?,
            _ => {
                self.at = start;
                return Ok(atom);
            }
        };
        if most.is_some_and(|most| most < least) {
            return Err(fault(start, "the count's first number is above its second"));
        }
        if self.eat('?') {
            self.assume(Assumption::LazyQuantifier)?;
        }
        Ok(Node::Repeat { body: Box::new(atom), least, most })
    }

    fn count(&mut self) -> Option<(usize, Option<usize>)> {
        let least = self.number()?;
        let most = if self.eat(',') { self.number() } else { Some(least) };
        self.eat('}').then_some((least, most))
    }

    fn number(&mut self) -> Option<usize> {
        let mut number = None::<usize>;
        while let Some(digit) = self.peek(0).and_then(|next| next.to_digit(10)) {
            self.at += 1;
            number = Some(number.unwrap_or(0).saturating_mul(10).saturating_add(digit as usize));
        }
        number
    }

    /// After the `[`.
    fn class(&mut self) -> Result<Class, String> {
        let start = self.at - 1;
        let unclosed = || fault(start, "this `[` is not closed");
        let is_negated = self.eat('^');
        let (first, mut ranges, mut subtracted) = (self.at, Vec::new(), Class::default());
        loop {
            let is_first = self.at == first;
            match self.next().ok_or_else(unclosed)? {
                ']' if is_first => return Err(fault(start, "a class cannot be empty")),
                ']' => break,
                '-' if !is_first && self.eat('[') => {
                    subtracted = self.nested(Self::class)?;
                    if self.eat(']') {
                        break;
                    }
                    return Err(fault(self.at, "a subtraction must come last in its class"));
                }
                character => {
                    if character == '-' && !is_first && self.peek(0) != Some(']') {
                        self.assume(Assumption::BarePunctuation)?;
                    }
                    match self.member(character)? {
                        Member::Class(class) => ranges.extend_from_slice(class.code_points()),
                        Member::Character(low) => ranges.push((low.into(), self.range_end(low)?.into())),
                    }
                }
            }
        }
        let class = Class::new(ranges);
        Ok(if is_negated { class.complement() } else { class }.without(&subtracted))
    }

    fn member(&mut self, character: char) -> Result<Member, String> {
        match character {
            '\\' => self.escape(),
            '[' => Err(fault(self.at - 1, "a `[` in a class needs a backslash before it")),
            _ => Ok(Member::Character(character)),
        }
    }

    /// The end of the range that starts with `low`, which is `low` itself if no range follows.
    fn range_end(&mut self, low: char) -> Result<char, String> {
        let (start, Some('-'), Some(next)) = (self.at, self.peek(0), self.peek(1)) else { return Ok(low) };
        if "[]".contains(next) {
            return Ok(low);
        }
        self.at += 2;
        match self.member(next)? {
            Member::Character(high) if high >= low => Ok(high),
            Member::Character(high) => Err(fault(start, format!("the range {low}-{high} runs backwards"))),
            Member::Class(_) => Err(fault(start, "a range cannot end with a class")),
        }
    }

    /// After the backslash.
    fn escape(&mut self) -> Result<Member, String> {
        let start = self.at - 1;
        let letter = self.next().ok_or_else(|| fault(start, "the pattern ends with a backslash"))?;
        let class = match letter {
            'n' => return Ok(Member::Character('\n')),
            'r' => return Ok(Member::Character('\r')),
            't' => return Ok(Member::Character('\t')),
            _ if r"\|.?*+(){}-[]^".contains(letter) => return Ok(Member::Character(letter)),
            _ if letter.is_ascii_punctuation() || letter == ' ' => {
                return self.assume(Assumption::EscapedPunctuation).map(|()| Member::Character(letter));
            }
            'p' => self.property()?,
            'P' => self.property()?.complement(),
            _ => unicode::shorthand(letter).ok_or_else(|| fault(start, format!("XML Schema has no `\\{letter}`")))?,
        };
        self.ranges += class.code_points().len();
        if self.ranges / 16 > MAX_SIZE { Err(too_large(start)) } else { Ok(Member::Class(class)) }
    }

    fn property(&mut self) -> Result<Class, String> {
        let start = self.at;
        let length = self.characters[start..].iter().position(|character| *character == '}');
        let Some(length) = length.filter(|_| self.peek(0) == Some('{')) else {
            return Err(fault(start - 1, r"a category or block is written \p{Lu} or \p{IsGreek}"));
        };
        let name: String = self.characters[start + 1..start + length].iter().collect();
        self.at += length + 1;
        unicode::property(&name).ok_or_else(|| fault(start, format!("{name:?} is no Unicode category or block")))
    }
}
