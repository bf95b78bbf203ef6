//! C expressions, strings and comments, laid out to be read.

const WIDTH: usize = 100;

pub enum Expr {
    Atom(String),
    /// What opens it, its items, and what closes it.
    Group(String, Vec<Expr>, &'static str),
}

impl<T: Into<String>> From<T> for Expr {
    fn from(text: T) -> Expr {
        Expr::Atom(text.into())
    }
}

impl Expr {
    pub fn number(number: impl ToString) -> Expr {
        Expr::Atom(number.to_string())
    }

    pub fn call(function: &str, arguments: Vec<Expr>) -> Expr {
        Expr::Group(format!("{function}("), arguments, ")")
    }

    pub fn braces(opening: impl Into<String>, items: Vec<Expr>) -> Expr {
        Expr::Group(opening.into() + "{", if items.is_empty() { vec!["0".into()] } else { items }, "}")
    }

    pub fn prefixed(self, prefix: &str) -> Expr {
        match self {
            Expr::Atom(text) => Expr::Atom(format!("{prefix}{text}")),
            Expr::Group(open, items, close) => Expr::Group(format!("{prefix}{open}"), items, close),
        }
    }

    /// A call as the argument of a macro, with no more indentation.
    pub fn wrapped(self, opening: &str) -> Expr {
        match self.prefixed(opening) {
            Expr::Group(open, items, _) => Expr::Group(open, items, "))"),
            Expr::Atom(text) => Expr::Atom(text + ")"),
        }
    }

    fn flat(&self) -> String {
        match self {
            Expr::Atom(text) => text.clone(),
            Expr::Group(open, items, close) => {
                format!("{open}{}{close}", items.iter().map(Expr::flat).collect::<Vec<_>>().join(", "))
            }
        }
    }

    /// On one line if it fits; otherwise an item a line, or as many numbers as fit.
    pub fn render(&self, indent: usize) -> String {
        let flat = self.flat();
        let Expr::Group(open, items, close) = self else { return flat };
        if indent + flat.len() < WIDTH {
            return flat;
        }
        let (mut lines, inner) = (Vec::<String>::new(), indent + 4);
        let packs = items.iter().all(|item| matches!(item, Expr::Atom(text) if text.len() < 24));
        for text in items.iter().map(|item| item.render(inner)) {
            match lines.last_mut() {
                Some(line) if packs && line.len() + text.len() + 3 < WIDTH => *line += &format!(", {text}"),
                _ => lines.push(format!("{:inner$}{text}", "")),
            }
        }
        format!("{open}\n{}{close}", lines.join(",\n"))
    }
}

/// A C string in which nothing can end the string, start a trigraph or act on a terminal.
pub fn string(text: &[u8]) -> String {
    let escape = |byte: &u8| match byte {
        b' '..=b'~' if !b"\"\\?*".contains(byte) => char::from(*byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    format!("\"{}\"", text.iter().map(escape).collect::<String>())
}

/// Text that stays inside a comment.
pub fn comment(text: &str) -> String {
    let safe: String = text
        .chars()
        .map(|one| if one.is_ascii_graphic() && !"*\\?".contains(one) || one == ' ' { one } else { '_' })
        .collect();
    format!("/* {safe} */")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_from_a_trace_stays_inside_its_string_or_comment() {
        assert_eq!(string(b"a\"\\?\n"), r#""a\042\134\077\012""#);
        assert_eq!(comment("a */ b\\\n"), "/* a _/ b__ */");
    }

    #[test]
    fn a_long_call_has_an_argument_a_line() {
        let long = "x".repeat(60);
        assert_eq!(Expr::call("f", vec!["a".into(), Expr::braces("", vec![])]).render(4), "f(a, {0})");
        let call = Expr::call("f", vec![long.clone().into(), long.clone().into()]).wrapped("MUST(");
        assert_eq!(call.render(0), format!("MUST(f(\n    {long},\n    {long}))"));
    }
}
