//! A parsed pattern, and how each dialect writes it.

use crate::class::Class;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Node {
    Character(char),
    Class(Class),
    Sequence(Vec<Node>),
    Choice(Vec<Node>),
    Repeat { body: Box<Node>, least: usize, most: Option<usize> },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dialect {
    /// XML Schema's own.
    Schema,
    /// That of `regex-lite`.
    Engine,
    /// ECMA-262 with the `u` flag, kept to what Python's `re` also reads.
    Ecma,
}

impl Node {
    /// The steps that count against [`MAX_SIZE`](crate::MAX_SIZE).
    pub(crate) fn size(&self) -> usize {
        match self {
            Self::Character(_) => 1,
            Self::Class(class) => 1 + class.code_points().len() / 16,
            Self::Sequence(parts) | Self::Choice(parts) => {
                parts.iter().map(Self::size).fold(0, usize::saturating_add).max(1)
            }
            Self::Repeat { body, least, most } => body.size().saturating_mul(most.unwrap_or(*least).max(1)),
        }
    }

    /// False only if the text cannot match, as far as the pattern's leading characters and classes tell.
    pub(crate) fn may_start(&self, text: &str) -> bool {
        match self {
            Self::Choice(branches) => branches.iter().any(|branch| branch.may_start(text)),
            Self::Sequence(parts) => {
                let mut rest = text.chars();
                for part in parts {
                    let fits = match part {
                        Self::Character(character) => rest.next() == Some(*character),
                        Self::Class(class) => rest.next().is_some_and(|next| class.contains(next)),
                        _ => return part.may_start(rest.as_str()),
                    };
                    if !fits {
                        return false;
                    }
                }
                true
            }
            _ => true,
        }
    }

    /// Without anchors, but safe to put between them.
    pub(crate) fn written(&self, dialect: Dialect) -> String {
        let mut out = String::new();
        self.write(dialect, &mut out);
        out
    }

    fn write(&self, dialect: Dialect, out: &mut String) {
        match self {
            Self::Character(character) => dialect.push(*character, false, out),
            Self::Class(class) => dialect.push_class(class, out),
            Self::Sequence(parts) => parts.iter().for_each(|part| part.write(dialect, out)),
            Self::Choice(branches) => dialect.push_group(branches, out),
            Self::Repeat { body, least, most } => {
                match &**body {
                    Self::Sequence(_) | Self::Repeat { .. } => dialect.push_group(std::slice::from_ref(body), out),
                    atom => atom.write(dialect, out),
                }
                match (least, most) {
                    (0, None) => out.push('*'),
                    (1, None) => out.push('+'),
                    (0, Some(1)) => out.push('?'),
                    (_, None) => out.push_str(&format!("{{{least},}}")),
                    (_, Some(most)) if most == least => out.push_str(&format!("{{{least}}}")),
                    (_, Some(most)) => out.push_str(&format!("{{{least},{most}}}")),
                }
            }
        }
    }
}

impl Dialect {
    fn push_group(self, branches: &[Node], out: &mut String) {
        out.push_str(if self == Self::Schema { "(" } else { "(?:" });
        for (index, branch) in branches.iter().enumerate() {
            if index > 0 {
                out.push('|');
            }
            branch.write(self, out);
        }
        out.push(')');
    }

    fn push_class(self, class: &Class, out: &mut String) {
        let (inside, outside) = (class.characters(), class.complement().characters());
        // No dialect has `[]`, and XML cannot hold the NUL with which a complement starts.
        let is_negated = inside.is_empty() || class.contains('\0') && !outside.is_empty();
        if self == Self::Schema && (inside.is_empty() || outside.is_empty()) {
            return out.push_str(if inside.is_empty() { r"[^\s\S]" } else { r"[\s\S]" });
        }
        out.push_str(if is_negated { "[^" } else { "[" });
        for (first, last) in if is_negated { outside } else { inside } {
            self.push(first, true, out);
            if last > first {
                out.push('-');
                self.push(last, true, out);
            }
        }
        out.push(']');
    }

    pub(crate) fn push(self, character: char, is_in_class: bool, out: &mut String) {
        let special = if is_in_class { r"\[]^-" } else { r"\[].?*+{}()|" };
        match (self, character) {
            (Self::Engine, _) if !character.is_ascii_alphanumeric() => {
                out.push_str(&format!(r"\x{{{:X}}}", u32::from(character)));
            }
            (_, '\n') => out.push_str(r"\n"),
            (_, '\r') => out.push_str(r"\r"),
            (_, '\t') => out.push_str(r"\t"),
            _ if special.contains(character) => out.extend(['\\', character]),
            // XML Schema has no `\$`, and a lenient reader would take a bare one for an anchor.
            (Self::Schema, '$') if !is_in_class => out.push_str("[$]"),
            (_, '^' | '$') if !is_in_class => out.extend(['\\', character]),
            (Self::Ecma, '\0'..='\x1F' | '\x7F'..='\u{FFFF}') if !character.is_alphabetic() => {
                out.push_str(&format!(r"\u{:04X}", u32::from(character)));
            }
            _ => out.push(character),
        }
    }
}
