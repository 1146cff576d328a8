//! Imports run one way, as `lib.rs` lists them.

use std::fs;
use std::path::Path;

const LAYERS: [&[&str]; 6] = [
    &["error", "progress", "numerics"],
    &["trial"],
    &["model"],
    &["engines", "rules"],
    &["analysis"],
    &["comparators", "lookahead", "planning", "simulation"],
];

fn source(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries
            .map(|entry| source(&entry.unwrap().path()))
            .collect(),
        Err(_) => fs::read_to_string(path.with_extension("rs")).unwrap(),
    }
}

#[test]
fn no_module_imports_from_a_later_layer() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    for (depth, layer) in LAYERS.iter().enumerate() {
        for module in *layer {
            let text = source(&root.join(module));
            let mut barred = LAYERS[depth + 1..].concat();
            barred.extend(match *module {
                "rules" => &["engines", "model"][..],
                "engines" => &["rules"],
                _ => &[],
            });
            for other in barred {
                assert!(
                    !text.contains(&format!("crate::{other}")),
                    "{module} imports {other}"
                );
            }
        }
    }
}
