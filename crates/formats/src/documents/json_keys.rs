//! Which members of a JSON record are its id or its ends.
//!
//! Keys match in any case, but users' attributes such as `ID` or `Source` stand beside the real
//! keys. So the exact key goes first, and where several could be the id, the edges decide.

use rustc_hash::FxHashSet;

use super::json_values::Json;
use crate::rows::header::Pair;

/// An object that is no list of neighbours has no more members.
pub const MOST_MEMBERS: usize = 10_000;
/// The keys that may hold the id of a vertex, the likeliest first.
const ID_KEYS: [&str; 4] = ["id", "key", "name", "label"];

/// The members of an object, or the elements of a list.
pub type Members<'a> = Vec<(String, Json<'a>)>;

fn exact_position(members: &Members, key: &str) -> Option<usize> {
    members.iter().position(|(own, _)| own == key)
}

fn position(members: &Members, key: &str) -> Option<usize> {
    let in_any_case = |(own, _): &(String, Json)| own.eq_ignore_ascii_case(key);
    exact_position(members, key).or_else(|| members.iter().position(in_any_case))
}

/// The value under the first of `keys` that `members` has, exactly or else in another case.
pub fn member<'a>(members: &Members<'a>, keys: &[&str]) -> Option<Json<'a>> {
    let at = keys.iter().find_map(|key| position(members, key))?;
    Some(members[at].1)
}

/// The members of a vertex or an edge. Cytoscape and others keep some of them in an object within.
pub fn fields(record: Json<'_>) -> Members<'_> {
    let mut fields = record.first(MOST_MEMBERS);
    let inner = member(&fields, &["data", "attributes", "metadata"]);
    if let Some(inner) = inner.filter(|inner| inner.is_object()) {
        fields.extend(inner.first(MOST_MEMBERS));
    }
    fields
}

fn capitalised(key: &str) -> String {
    let mut key = key.to_ascii_lowercase();
    if let Some(initial) = key.get_mut(..1) {
        initial.make_ascii_uppercase();
    }
    key
}

/// The members at `ends`, or those with the same two keys that are both in one case.
pub fn in_one_case(fields: &Members, ends: Pair) -> Pair {
    let [first, second] = [ends.0, ends.1].map(|end| fields[end].0.as_str());
    let find = |case: fn(&str) -> String| {
        exact_position(fields, &case(first)).zip(exact_position(fields, &case(second)))
    };
    let cases = [
        str::to_ascii_lowercase,
        capitalised,
        str::to_ascii_uppercase,
    ];
    cases.into_iter().find_map(find).unwrap_or(ends)
}

/// The members `source` and `target`.
pub fn source_and_target(fields: &Members) -> Option<Pair> {
    let exact = exact_position(fields, "source").zip(exact_position(fields, "target"));
    exact.or_else(|| {
        let ends = position(fields, "source").zip(position(fields, "target"))?;
        Some(in_one_case(fields, ends))
    })
}

/// Which of the `fields` of a vertex is its id: that under `key`, or else the likeliest.
pub fn id_position(fields: &Members, key: Option<&str>) -> Option<usize> {
    let chosen = key.and_then(|key| exact_position(fields, key));
    chosen.or_else(|| ID_KEYS.iter().find_map(|key| position(fields, key)))
}

/// Whether all `ends` are among the values that `vertices` have under `key`.
fn holds_all(vertices: Json, key: &str, ends: &[Json]) -> bool {
    let mut missing: FxHashSet<_> = ends.iter().filter_map(|end| end.id().ok()).collect();
    let walked = vertices.each(|_, vertex| {
        let fields = fields(vertex);
        if let Some(Ok(id)) = exact_position(&fields, key).map(|at| fields[at].1.id()) {
            missing.remove(&id);
        }
        Ok(())
    });
    walked.is_ok() && missing.is_empty()
}

/// The key by which the `ends` of some edges refer to `vertices`, if there is a choice.
pub fn id_key(vertices: Json, ends: &[Json]) -> Option<String> {
    let first = fields(vertices.first(1).pop()?.1);
    // Numbers may be places in the list, which a `label` could match by chance.
    let are_numbers = ends.iter().all(|end| end.integer().is_some());
    let mut keys: Vec<&String> = Vec::new();
    for wanted in ID_KEYS {
        let own = || first.iter().map(|(key, _)| key);
        keys.extend(own().filter(|key| *key == wanted));
        keys.extend(own().filter(|key| *key != wanted && key.eq_ignore_ascii_case(wanted)));
        if are_numbers && !keys.is_empty() {
            break;
        }
    }
    if keys.len() < 2 {
        return None;
    }
    let key = keys.into_iter().find(|key| holds_all(vertices, key, ends));
    key.cloned()
}
