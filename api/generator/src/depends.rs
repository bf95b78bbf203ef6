//! The registry's `depends` expressions, in which `+` is "and" and `,` is "or".

/// The expression as alternatives, each a list of names that must all hold.
pub fn alternatives(expression: &str) -> Vec<Vec<String>> {
    let mut depth = 0;
    let mut split = None;
    for (at, character) in expression.char_indices() {
        match character {
            '(' => depth += 1,
            ')' => depth -= 1,
            '+' | ',' if depth == 0 => split = Some((at, character)),
            _ => {}
        }
    }
    let Some((at, operator)) = split else {
        return match expression.strip_prefix('(').and_then(|inner| inner.strip_suffix(')')) {
            Some(inner) => alternatives(inner),
            // A term with `::` names a feature, which says nothing about what is declared.
            None if expression.is_empty() || expression.contains("::") => vec![vec![]],
            None => vec![vec![whole_version(expression)]],
        };
    };
    let (left, right) = (alternatives(&expression[..at]), alternatives(&expression[at + 1..]));
    if operator == ',' {
        return [left, right].concat();
    }
    left.iter().flat_map(|first| right.iter().map(move |second| [&first[..], second].concat())).collect()
}

/// The registry splits each core version into base, compute and graphics parts; we do not.
pub fn whole_version(name: &str) -> String {
    match name.split_once("VERSION_1_") {
        Some((_, minor)) => format!("VK_VERSION_1_{minor}"),
        None => name.into(),
    }
}
