//! The rules of `docs/architecture.md`, on which crate may depend on which.
#![cfg(unix)]
#![allow(clippy::unwrap_used)]

mod support;

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

use support::repository;

/// A crate may depend only on those before it.
const HOST: [&str; 16] = [
    "scan",
    "diagnostic",
    "express",
    "model",
    "validate",
    "iges",
    "schemas",
    "tools",
    "verdict",
    "codegen",
    "runner",
    "survey",
    "probe",
    "cli",
    "stepform",
    "python",
];

/// Each crate's folder, with those of the workspace's crates that it is built with.
fn crates() -> BTreeMap<String, Vec<String>> {
    let flags = ["metadata", "--no-deps", "--offline", "--format-version=1"];
    let output = Command::new(env!("CARGO")).args(flags).current_dir(repository()).output().unwrap();
    let metadata: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    let folder = |path: &Path| path.canonicalize().unwrap().strip_prefix(repository()).unwrap().display().to_string();
    let describe = |package: &serde_json::Value| {
        let used = package["dependencies"].as_array().unwrap().iter().filter(|one| one["kind"] != "dev");
        let own = Path::new(package["manifest_path"].as_str().unwrap()).parent().unwrap();
        (folder(own), used.filter_map(|one| one["path"].as_str()).map(|path| folder(path.as_ref())).collect())
    };
    metadata["packages"].as_array().unwrap().iter().map(describe).collect()
}

fn may_use(user: &str, used: &str) -> bool {
    let rank = |name: &str| HOST.iter().position(|one| *one == name).unwrap();
    match (&user.split('/').collect::<Vec<_>>()[..], &used.split('/').collect::<Vec<_>>()[..]) {
        (["host", user], ["host", used]) => rank(used) < rank(user),
        (["host", "runner" | "cli" | "stepform"], ["plugin-api"]) | (["host", "stepform"], ["plugins", "stock"]) => {
            true
        }
        (["host", _], ["schemas"] | ["plugins", "lib", "text" | "geometry" | "columns"]) => true,
        (["plugins", "lib", "text" | "geometry" | "columns"], _) => used == "plugins/lib/text",
        (["plugins", ..], ["plugin-api"] | ["plugins", "lib", _])
        | (["plugins", "stock"], ["plugins", "reports", _]) => true,
        (["plugins", "reports", user, "cdylib"], ["plugins", "reports", used]) => user == used,
        (["examples"], _) => true,
        _ => false,
    }
}

#[test]
fn each_crate_depends_only_on_what_it_may() {
    let crates = crates();
    let pairs = crates.iter().flat_map(|(user, all)| all.iter().map(move |used| (user, used)));
    assert_eq!(pairs.filter(|(user, used)| !may_use(user, used)).collect::<Vec<_>>(), []);
    assert!(!may_use("plugins/reports/html", "plugins/reports/bom") && !may_use("host/express", "host/model"));
}

#[test]
fn each_crate_is_on_the_map_and_each_report_is_in_stock() {
    let (crates, page) = (crates(), std::fs::read_to_string(repository().join("docs/architecture.md")).unwrap());
    for folder in crates.keys().filter(|folder| !folder.ends_with("/cdylib")) {
        match folder.starts_with("plugins/reports/") {
            true => assert!(crates["plugins/stock"].contains(folder), "{folder}"),
            false => assert!(page.contains(&format!("| `{folder}` |")), "{folder}"),
        }
    }
}
