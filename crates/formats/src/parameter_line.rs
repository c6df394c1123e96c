//! One line of a SCIP settings file.

/// What a line says.
#[derive(Debug, PartialEq, Eq)]
pub enum Statement {
    /// Nothing, or a comment.
    Blank,
    /// `emphasis: WORDS`.
    Emphasis(Vec<String>),
    /// `NAME = VALUE`.
    Assignment(String, String),
}

fn uncommented(text: &str) -> &str {
    text.split('#').next().unwrap_or_default().trim()
}

/// Reads a line. The error is the cause, in words.
pub fn parse(line: &str) -> Result<Statement, String> {
    let statement = uncommented(line);
    if statement.is_empty() {
        return Ok(Statement::Blank);
    } else if let Some(rest) = statement
        .strip_prefix("emphasis")
        .and_then(|rest| rest.trim_start().strip_prefix(':'))
    {
        let words = rest
            .split([' ', '\t', ':', '='])
            .filter(|word| !word.is_empty());
        return Ok(Statement::Emphasis(words.map(str::to_owned).collect()));
    }
    let (name, value) = line
        .split_once('=')
        .filter(|_| statement.contains('='))
        .ok_or("expected `NAME = VALUE`")?;
    let value = match value.trim().strip_prefix('"') {
        Some(quoted) => {
            quoted
                .split_once('"')
                .ok_or("the closing quote is missing")?
                .0
        }
        // SCIP marks a parameter that must not change with the word `fix`.
        None => uncommented(value).trim_end_matches(" fix").trim(),
    };
    Ok(Statement::Assignment(name.trim().into(), value.into()))
}
