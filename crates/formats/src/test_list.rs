//! The lines of SCIP's `.test` lists of instances, and of the `.solu` files that give their values.

use stabsym_base::decimal::Decimal;

const PACKINGS: [&str; 6] = ["gz", "xz", "bz2", "zst", "zip", "tar"];
const FORMATS: [&str; 31] = [
    "col", "clq", "wclq", "mis", "mwis", "mwvc", "dimacs", "dim", "gr", "td", "graph", "metis",
    "mtx", "mm", "g6", "s6", "txt", "csv", "tsv", "edges", "edgelist", "edge", "el", "dat", "bin",
    "d6", "graphml", "gexf", "gml", "dot", "json",
];

/// What a `.solu` file knows about an optimum.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Known {
    /// A set of this weight exists.
    pub value: Decimal,
    /// Whether none is better.
    pub proven: bool,
}

/// A file's name without its folders, and without its suffixes for packing and format.
pub fn instance_name(path: &str) -> &str {
    fn less<'a>(name: &'a str, suffixes: &[&str]) -> &'a str {
        let listed = |end: &str| {
            suffixes
                .iter()
                .any(|suffix| suffix.eq_ignore_ascii_case(end))
        };
        name.rsplit_once('.')
            .filter(|(stem, end)| !stem.is_empty() && listed(end))
            .map_or(name, |(stem, _)| stem)
    }
    let name = path.rsplit('/').next().unwrap_or(path);
    less(
        less(less(less(name, &PACKINGS), &PACKINGS), &["b"]),
        &FORMATS,
    )
}

fn unquoted(text: &str) -> &str {
    text.strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'))
        .unwrap_or(text)
}

/// The path on a line of a list, unless the line is empty or a comment.
pub fn entry(line: &str) -> Option<&str> {
    Some(line.trim())
        .filter(|line| !line.starts_with('#'))
        .map(unquoted)
        .filter(|path| !path.is_empty())
}

/// The name and value on a line of a `.solu` file, if it gives one. The error is the cause, in words.
pub fn known(line: &str) -> Result<Option<(&str, Known)>, String> {
    let Some(line) = entry(line) else {
        return Ok(None);
    };
    let expected = "expected `=opt= NAME VALUE` or `=best= NAME VALUE`";
    let (kind, rest) = line.split_once(char::is_whitespace).ok_or(expected)?;
    let proven = match kind.to_lowercase().as_str() {
        "=opt=" => true,
        "=best=" => false,
        "=unkn=" | "=feas=" | "=inf=" | "=unbd=" | "=bestdual=" => return Ok(None),
        _ => return Err(expected.into()),
    };
    let rest = rest.split(" #").next().unwrap_or(rest);
    let (name, value) = rest
        .trim()
        .rsplit_once(char::is_whitespace)
        .ok_or(expected)?;
    Ok(Some((
        unquoted(name.trim()),
        Known {
            value: Decimal::parse(value.as_bytes())?,
            proven,
        },
    )))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_lose_their_suffixes_and_nothing_else() {
        let cases = [
            ("a/1dc.1024.col.gz", "1dc.1024"),
            ("qg.order100.COL.b.xz", "qg.order100"),
            ("1dc.1024", "1dc.1024"),
            ("my.graph.txt", "my.graph"),
            (".col", ".col"),
        ];
        cases
            .into_iter()
            .for_each(|(path, name)| assert_eq!(instance_name(path), name));
    }

    #[test]
    fn values_are_read_exactly() {
        let value = Decimal::new(125, 1);
        assert_eq!(
            known("=OPT=\ttwo words  1.25e+01 # why"),
            Ok(Some((
                "two words",
                Known {
                    value,
                    proven: true
                }
            )))
        );
        assert_eq!(known("=unkn= graph"), Ok(None));
        assert!(
            known("=opt= graph").is_err()
                && known("=best= graph many").is_err()
                && known("graph 3").is_err()
        );
    }
}
