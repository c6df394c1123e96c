//! Within a package, no files import each other in a circle, and no folders do. Between packages,
//! Cargo sees to that.
//!
//! A path counts as an import of the file that defines it, so a `mod.rs` that only re-exports hides
//! nothing. Test code may import what it likes.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// The source folders of the packages.
const PACKAGES: [&str; 6] = [
    "src",
    "crates/solver/src",
    "crates/scip/src",
    "crates/formats/src",
    "crates/algorithms/src",
    "crates/base/src",
];

/// A module or an item, as its names from the crate's root.
type Names = Vec<String>;
/// For each module, the others that it imports.
type Imports = BTreeMap<Names, BTreeSet<Names>>;

#[derive(Default)]
struct Module {
    /// Every path of the crate that it mentions.
    paths: Vec<Names>,
    /// What its `use` declarations bring in, by the last name.
    aliases: BTreeMap<String, Names>,
    /// Whether it defines anything but modules and re-exports.
    has_items: bool,
}

/// The words and signs of `source`, without its comments and its module of tests.
fn tokens(source: &str) -> Vec<String> {
    let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut tokens = Vec::new();
    for line in code.lines() {
        let mut rest = line.split("//").next().unwrap().trim();
        while let Some(first) = rest.chars().next() {
            let length = if is_word(first) {
                rest.find(|c| !is_word(c)).unwrap_or(rest.len())
            } else if rest.starts_with("::") {
                2
            } else {
                first.len_utf8()
            };
            tokens.push(rest[..length].to_owned());
            rest = rest[length..].trim_start();
        }
    }
    tokens
}

/// Reads a path, or a tree of them in braces, that continues `prefix`. Returns the tokens after it.
fn read_paths<'a>(
    mut tokens: &'a [String],
    mut prefix: Names,
    paths: &mut Vec<Names>,
) -> &'a [String] {
    while let [token, rest @ ..] = tokens {
        tokens = rest;
        match token.as_str() {
            "{" => {
                while tokens[0] != "}" {
                    tokens = read_paths(tokens, prefix.clone(), paths);
                    let end = tokens
                        .iter()
                        .position(|own| own == "," || own == "}")
                        .unwrap();
                    tokens = &tokens[end + usize::from(tokens[end] == ",")..];
                }
                return &tokens[1..];
            }
            "crate" => prefix.clear(),
            "super" => _ = prefix.pop(),
            "self" => {}
            name => prefix.push(name.to_owned()),
        }
        match tokens {
            [colons, rest @ ..] if colons == "::" => tokens = rest,
            _ => break,
        }
    }
    paths.push(prefix);
    tokens
}

fn parse(name: &Names, source: &str) -> Module {
    let tokens = tokens(source);
    let is_item = |token: &String| {
        ["fn", "struct", "enum", "const", "type", "trait"].contains(&token.as_str())
    };
    let mut module = Module {
        has_items: tokens.iter().any(is_item),
        ..Module::default()
    };
    let mut rest = &tokens[..];
    while let [token, after @ ..] = rest {
        let is_use = token == "use";
        let starts_path = after.first().is_some_and(|next| next == "::");
        if !is_use && !starts_path {
            rest = after;
            continue;
        }
        let mut paths = Vec::new();
        rest = read_paths(if is_use { after } else { rest }, name.clone(), &mut paths);
        for path in paths {
            if let Some(last) = path.last().filter(|_| is_use) {
                module.aliases.insert(last.clone(), path.clone());
            }
            module.paths.push(path);
        }
    }
    module
}

fn read_package(package: &str) -> BTreeMap<Names, Module> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join(package);
    let mut modules = BTreeMap::new();
    for entry in walkdir::WalkDir::new(&root) {
        let path = entry.unwrap().into_path();
        let stem = path.strip_prefix(&root).unwrap().with_extension("");
        let names = stem.iter().map(|name| name.to_str().unwrap().to_owned());
        let name: Names = names.filter(|name| name != "mod").collect();
        let is_test = name
            .iter()
            .any(|own| own.ends_with("tests") || own == "testing");
        if path.extension().is_some_and(|end| end == "rs")
            && !is_test
            && name != ["lib"]
            && name != ["main"]
        {
            let module = parse(&name, &fs::read_to_string(&path).unwrap());
            modules.insert(name, module);
        }
    }
    modules
}

/// The module whose file defines `path`, if that is one of ours.
fn home(modules: &BTreeMap<Names, Module>, path: &[String]) -> Option<Names> {
    let length = (1..=path.len())
        .rev()
        .find(|&length| modules.contains_key(&path[..length]))?;
    let (module, inside) = path.split_at(length);
    match inside
        .first()
        .and_then(|name| modules[module].aliases.get(name))
    {
        Some(original) if original[..] != path[..=length] => {
            home(modules, &[original, &inside[1..]].concat())
        }
        _ => modules[module].has_items.then(|| module.to_vec()),
    }
}

/// For each file, the others that it imports.
fn imports(package: &str) -> Imports {
    let modules = read_package(package);
    let homes = |(name, module): (&Names, &Module)| {
        let homes = module.paths.iter().filter_map(|path| home(&modules, path));
        (name.clone(), homes.filter(|home| home != name).collect())
    };
    modules.iter().map(homes).collect()
}

/// The modules that lie in circles of imports, or between such.
fn in_circles(mut left: Imports) -> Imports {
    // A file that imports nothing that is left, or that nothing imports, is in no circle.
    loop {
        let is_imported = |file: &Names| left.values().any(|imported| imported.contains(file));
        let is_outside = |file: &&Names| left[*file].is_empty() || !is_imported(file);
        let Some(file) = left.keys().find(is_outside).cloned() else {
            break;
        };
        left.remove(&file);
        for imported in left.values_mut() {
            imported.remove(&file);
        }
    }
    left
}

#[test]
fn imports_are_followed_through_re_exports() {
    let schedule = ["solver", "schedule"].map(String::from);
    let engine = ["engines", "engine"].map(String::from);
    assert!(imports("crates/solver/src")[&schedule[..]].contains(&engine[..]));
}

#[test]
fn no_files_import_each_other() {
    for package in PACKAGES {
        let circles = in_circles(imports(package));
        assert!(circles.is_empty(), "{package}: {circles:?}");
    }
}

#[test]
fn no_folders_import_each_other() {
    for package in PACKAGES {
        let mut folders = Imports::new();
        for (file, imported) in imports(package) {
            let others = imported.iter().filter(|other| other[0] != file[0]);
            let own = folders.entry(file[..1].to_vec()).or_default();
            own.extend(others.map(|other| other[..1].to_vec()));
        }
        let circles = in_circles(folders);
        assert!(circles.is_empty(), "{package}: {circles:?}");
    }
}
