//! The settings against SCIP's own reading of them, and against the manual.

use clap::ValueEnum;
use stabsym_scip::parameters::{self, Values};
use stabsym_scip::scip::{Parameter, Scip, Value};
use stabsym_testing::cycle;

use super::{MODELS, Settings};
use crate::solver::solve;
use crate::task::parameters::OF_SOLVER;
use crate::task::{EngineKind, Method, Options, Role};

fn with(lines: &str) -> Settings {
    Settings::default().with(lines).unwrap()
}

fn engines_of(lines: &str) -> Vec<EngineKind> {
    let config = with(lines).config();
    let kinds = EngineKind::ALL.iter().copied();
    kinds.filter(|&kind| config.uses(kind)).collect()
}

fn assert_agrees_with(scip: Scip, settings: &Settings) {
    let mut values: Values = settings.own.values.clone();
    values.copy_from(scip);
    assert_eq!(values, settings.own.values, "{}", settings.text());
}

#[test]
fn scip_reads_the_built_in_settings_as_we_do() {
    for name in Settings::built_in() {
        let settings = Settings::load(name).unwrap();
        assert_agrees_with(Scip::of(&settings.configure().unwrap().model), &settings);

        let model = Settings::default().configure().unwrap().model;
        let path = format!("{}/scip-settings/{name}.set", env!("CARGO_MANIFEST_DIR"));
        let path = std::ffi::CString::new(path).unwrap();
        // SAFETY: the model and the string are alive.
        let code = unsafe { russcip::ffi::SCIPreadParams(model.scip_ptr(), path.as_ptr()) };
        assert_eq!(code, russcip::ffi::SCIP_Retcode_SCIP_OKAY);
        assert_agrees_with(Scip::of(&model), &settings);
    }
}

#[test]
fn each_parameter_takes_and_refuses_what_it_does_in_scip() {
    let texts = "TRUE false 1 0 -1 -2 +3 1.5 1e20 1e21 inf nan m s x ms 536870911 536870912 \
                 -536870912 -536870913 1073741822 1073741823 2147483647 2147483648";
    let model = Settings::default().configure().unwrap().model;
    let scip = Scip::of(&model);
    let mut own = super::OwnParameters::new();
    scip.emphasise(&["default"]).unwrap();
    for Parameter { name, .. } in parameters::all() {
        for text in [""].into_iter().chain(texts.split(' ')) {
            assert_eq!(own.set(name, text), scip.set(name, text));
            let mut values = own.values.clone();
            values.copy_from(scip);
            assert_eq!(values, own.values, "{name} = {text}");
        }
    }
}

#[test]
fn an_emphasis_reaches_our_parameters() {
    assert!(with("").config().clique_cuts);
    assert!(!with("emphasis: separating off").config().clique_cuts);
    assert!(!with("emphasis: counter").config().clique_cuts);
    let lines = "stabsym/method = b\nstabsym/symmetry = FALSE\nemphasis: default";
    let reset = with(lines).config();
    assert!(reset.method == Method::Auto && reset.symmetry && reset.sst.rounds == 1);
}

#[test]
fn only_a_line_for_scip_makes_a_model() {
    let before = MODELS.get();
    let lines = "stabsym/method = search\npresolving/sst/passes = 2\nlimits/time = 100";
    for name in Settings::built_in() {
        let settings = Settings::load(name).unwrap().with(lines).unwrap();
        let options = Options::default().settings(settings);
        assert_eq!(solve(&cycle(7), &options).unwrap().value, 3);
    }
    assert!(Settings::from_text("file", lines).is_ok());
    assert!(Settings::default().with("stabsym/no/such = 1").is_err());
    assert_eq!(MODELS.get(), before);
    with("limits/nodes = 4").with(lines).unwrap().config();
    assert_eq!(MODELS.get(), before + 1);
}

#[test]
fn the_first_bad_line_is_named_whoever_checks_it() {
    let (ours, scips) = ("stabsym/symmetry = 2", "limits/nodes = -2");
    for (first, second) in [(ours, scips), (scips, ours)] {
        let error = Settings::from_text("own.set", &format!("\n{first}\n{second}"));
        let start = format!("own.set:2: {} takes ", first.split(' ').next().unwrap());
        assert!(error.unwrap_err().to_string().starts_with(&start));
    }
}

#[test]
fn each_switch_turns_off_its_engine_alone_and_outlasts_a_forced_method() {
    for &kind in EngineKind::ALL {
        let line = format!("{} = FALSE", kind.entry().switch);
        let mut others = EngineKind::ALL.to_vec();
        others.retain(|&own| own != kind);
        assert_eq!(engines_of(&line), others);
        for method in Method::value_variants() {
            let forced = with(&format!("{line}\n{}", method.line())).config();
            assert_eq!(forced.method, *method);
            let automatic = with(&line).config();
            assert_eq!(
                format!("{:?}", forced.automatic()),
                format!("{automatic:?}")
            );
        }
    }
}

#[test]
fn some_switches_turn_off_several_engines() {
    use EngineKind::{LocalSearch, MinConflicts, Subgraphs, Subsets};
    for (switch, expected) in [
        ("stabsym/localsearch", &[LocalSearch, MinConflicts][..]),
        ("stabsym/symmetry", &[Subgraphs, Subsets]),
        ("stabsym/symmetry/subgraphs", &[Subgraphs, Subsets]),
        ("stabsym/symmetry/subsets", &[Subsets]),
    ] {
        let used = engines_of(&format!("{switch} = FALSE"));
        let mut off = EngineKind::ALL.to_vec();
        off.retain(|kind| !used.contains(kind));
        assert_eq!(off, expected, "{switch}");
    }
}

#[test]
fn a_method_is_a_letter_or_a_name() {
    use EngineKind::{Reduce, RoughLp, Sat, Scip, Search};
    for (text, kind) in [
        ("b", Search),
        ("r", Reduce),
        ("c", Sat),
        ("l", Scip),
        ("scip", Scip),
        ("rough lp", RoughLp),
        ("rough-lp", RoughLp),
    ] {
        let lines = format!("stabsym/localsearch = FALSE\nstabsym/method = {text}");
        assert_eq!(engines_of(&lines), [kind]);
    }
    assert!(Method::parse("local search").is_err());
}

/// Fails with the whole table, ready to be pasted, unless `page` has exactly these rows together.
fn assert_has_table(page: &str, rows: impl Iterator<Item = String>) {
    let path = format!("{}/../../docs/{page}", env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(path).unwrap() + "\n";
    let table: String = rows.map(|row| format!("| {row} |\n")).collect();
    let is_there = text.contains(&format!("---|\n{table}\n"));
    assert!(is_there, "docs/{page} needs these rows:\n{table}");
}

fn row(parameter: Parameter) -> String {
    let default = match parameter.default {
        Value::Bool(on) => on.to_string().to_uppercase(),
        Value::Int(value, ..) => value.to_string(),
        Value::Real(value) => format!("{value:e}"),
        Value::Char(letter, _) => letter.to_string(),
    };
    format!("`{}` | {default} | {}", parameter.name, parameter.help)
}

#[test]
fn the_manual_lists_every_parameter_and_built_in_setting() {
    assert_has_table("settings.md", parameters::all().map(row));
    assert_has_table("settings.md", OF_SOLVER.iter().copied().map(row));
    let page = include_str!("../../../../../docs/settings.md");
    for name in Settings::built_in() {
        assert!(page.contains(&format!("`{name}`")), "{name}");
    }
}

#[test]
fn the_manual_lists_every_engine() {
    let row = |&kind: &EngineKind| {
        let entry = kind.entry();
        let proves = match entry.role {
            Role::Heuristic => "nothing",
            Role::Incomplete => "bounds",
            Role::Complete => "the optimum",
        };
        let mut method = Vec::new();
        if entry.role != Role::Heuristic {
            method.push(format!("`{}`", Method::Forced(kind).word()));
        }
        method.extend(entry.letter.map(|letter| format!("`{letter}`")));
        let proof = if entry.writes_proof { "yes" } else { "no" };
        let (name, help, switch) = (entry.name, entry.help, entry.switch);
        format!(
            "`{name}` | {help} | {proves} | `{switch}` | {} | {proof}",
            method.join(", ")
        )
    };
    assert_has_table("engines.md", EngineKind::ALL.iter().map(row));
}
