//! Reads the keys and values of a `Cargo.toml`.
//!
//! A TOML crate would add more to each user's clean build than this whole macro does. Cargo has accepted the file
//! before the macro runs, so this only has to follow valid TOML, and never reports an error.

/// A value that is no table, under its full key: `dependencies`, `ifc`, `package`.
#[derive(Debug, PartialEq)]
pub(crate) struct Entry {
    pub(crate) key: Vec<String>,
    /// A string's content, or a bare word such as `true`. An array gives an entry for each of its values.
    pub(crate) value: String,
}

pub(crate) fn entries(manifest: &str) -> Vec<Entry> {
    let mut reader = Reader { rest: manifest.trim_start_matches('\u{feff}'), entries: Vec::new() };
    let mut table = Vec::new();
    while !reader.is_at_end() {
        if reader.eat("[[") || reader.eat("[") {
            table = reader.key(&[]);
            let _closed = reader.eat("]]") || reader.eat("]");
            // So that a table without entries is seen.
            reader.entries.push(Entry { key: table.clone(), value: String::new() });
        } else {
            reader.pair(&table);
        }
    }
    reader.entries
}

struct Reader<'a> {
    rest: &'a str,
    entries: Vec<Entry>,
}

impl<'a> Reader<'a> {
    /// Passes over white space and comments first.
    fn is_at_end(&mut self) -> bool {
        self.rest = self.rest.trim_start();
        while self.rest.starts_with('#') {
            self.rest = self.rest.split_once('\n').map_or("", |(_, next_line)| next_line).trim_start();
        }
        self.rest.is_empty()
    }

    fn eat(&mut self, mark: &str) -> bool {
        !self.is_at_end() && self.rest.strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    /// A string, or a bare word that ends at one of `ends`. It takes at least one character, so that reading ends.
    fn word(&mut self, ends: &str) -> &'a str {
        if let Some(quote) = ["\"\"\"", "'''", "\"", "'"].into_iter().find(|quote| self.eat(quote)) {
            return self.string(quote);
        }
        let end = self.rest.char_indices().skip(1).find(|&(_, next)| ends.contains(next));
        self.take(end.map_or(self.rest.len(), |(at, _)| at)).trim_end()
    }

    /// Escapes are left as they are, since the names of crates have none.
    fn string(&mut self, quote: &str) -> &'a str {
        let mut characters = self.rest.char_indices();
        while let Some((at, character)) = characters.next() {
            if character == '\\' && quote.starts_with('"') {
                characters.next();
            } else if let Some(after) = self.rest[at..].strip_prefix(quote)
                // A string in three quotes may end in quotes of its own.
                && !(quote.len() == 3 && after.starts_with(&quote[..1]))
            {
                let content = self.take(at);
                self.rest = after;
                return content;
            }
        }
        self.take(self.rest.len())
    }

    fn key(&mut self, within: &[String]) -> Vec<String> {
        let mut key = within.to_vec();
        key.push(self.word(".=]").to_owned());
        if self.eat(".") { self.key(&key) } else { key }
    }

    fn pair(&mut self, within: &[String]) {
        let key = self.key(within);
        self.eat("=");
        self.value(&key);
    }

    fn value(&mut self, key: &[String]) {
        if self.eat("{") {
            self.members("}", |reader| reader.pair(key));
        } else if self.eat("[") {
            self.members("]", |reader| reader.value(key));
        } else {
            let value = self.word(",]}#\n").to_owned();
            self.entries.push(Entry { key: key.to_vec(), value });
        }
    }

    fn members(&mut self, close: &str, member: impl Fn(&mut Self)) {
        while !self.eat(close) && !self.is_at_end() {
            member(self);
            self.eat(",");
        }
    }
}

#[cfg(test)]
mod tests {
    const MANIFEST: &str = r#"
        [package] # [dependencies]
        description = """a \""" psets = "1" ""quoted"""""
        keywords = [ "a]", # b
            'c\', ]
        [ target . 'cfg(any(unix, a = "."))'.dependencies ]
        "ifc" = { package = "psets", features = [], optional = true }
        own.workspace = true
        [[bin]]
    "#;

    #[test]
    fn every_form_of_key_and_value_is_followed() {
        let lines: Vec<_> =
            super::entries(MANIFEST).iter().map(|entry| format!("{}={}", entry.key.join("/"), entry.value)).collect();
        let target = r#"target/cfg(any(unix, a = "."))/dependencies"#;
        let expected = [
            "package=",
            r#"package/description=a \""" psets = "1" ""quoted"""#,
            "package/keywords=a]",
            r"package/keywords=c\",
            &format!("{target}="),
            &format!("{target}/ifc/package=psets"),
            &format!("{target}/ifc/optional=true"),
            &format!("{target}/own/workspace=true"),
            "bin=",
        ];
        assert_eq!(lines, expected);
    }

    /// An editor may expand the macro while the file is being written.
    #[test]
    fn a_file_that_is_cut_off_anywhere_is_read_to_its_end() {
        for end in 20..MANIFEST.len() {
            assert_eq!(super::entries(&MANIFEST[..end])[0].key, ["package"]);
        }
    }
}
