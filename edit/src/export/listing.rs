//! The text of main.c as it grows: its variables and statements.

use super::expr::{Expr, comment};
use super::syntax::Syntax;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// A function gets no more statements than this, which keeps compilers quick.
const STATEMENTS: usize = 300;

pub struct Listing {
    pub syntax: Syntax,
    /// What the program has to do without.
    pub notes: BTreeSet<String>,
    statements: Vec<String>,
    /// The variables of each type.
    declared: BTreeMap<String, BTreeSet<String>>,
}

impl Listing {
    /// Bulk data goes to files in `folder`.
    pub fn new(folder: &Path) -> Listing {
        Listing {
            syntax: Syntax::new(folder.into()),
            notes: BTreeSet::new(),
            statements: Vec::new(),
            declared: BTreeMap::new(),
        }
    }

    pub fn say(&mut self, statement: Expr) {
        self.statements.push(format!("    {};\n", statement.render(4)));
    }

    pub fn call(&mut self, function: &str, arguments: Vec<Expr>) {
        self.say(Expr::call(function, arguments));
    }

    /// Statements in a scope of their own.
    pub fn block(&mut self, statements: impl Iterator<Item = Expr>) {
        let lines: String = statements.map(|one| format!("        {};\n", one.render(8))).collect();
        self.statements.push(format!("    {{\n{lines}    }}\n"));
    }

    pub fn remark(&mut self, text: &str) {
        self.statements.push(format!("    {}\n", comment(text)));
    }

    pub fn declare(&mut self, ty: &str, name: &str) {
        self.declared.entry(ty.into()).or_default().insert(name.into());
    }

    pub fn is_declared(&self, ty: &str, name: &str) -> bool {
        self.declared.get(ty).is_some_and(|names| names.contains(name))
    }

    /// The whole file, with `title` as its first comment.
    pub fn text(&self, title: &str) -> String {
        let mut source = comment(title);
        source += "\n/* Build it with `cc main.c -lvulkan`, and run it in this folder, with part of a GPU's name to\n * choose one. It exits 1 if a result differs from the expected one, and 0 if none does. */\n\n";
        source += "#include \"vkrepro_check.h\"\n\n";
        for (ty, names) in &self.declared {
            let declaration =
                Expr::Group(format!("static {ty} "), names.iter().map(Expr::from).collect(), ";");
            source += &(declaration.render(0).replace(" \n", "\n") + "\n");
        }
        let parts = self.statements.chunks(STATEMENTS);
        for (nth, statements) in parts.clone().enumerate() {
            source += &format!("\nstatic void part_{}(void)\n{{\n{}}}\n", nth + 1, statements.concat());
        }
        let calls: String = (1..=parts.len()).map(|nth| format!("    part_{nth}();\n")).collect();
        source
            + &format!(
                "\nint main(int argc, char **argv)\n{{\n    choose_gpu(argc > 1 ? argv[1] : NULL);\n{calls}    return finish();\n}}\n"
            )
    }
}
