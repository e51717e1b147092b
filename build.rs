//! Hashes the source, so that a manifest can tell whether the program changed.

use sha2::{Digest, Sha256};
use std::path::Path;

fn hash(path: &Path, hasher: &mut Sha256) -> std::io::Result<()> {
    if path.is_file() {
        // A checkout may have either line end.
        hasher.update(
            std::fs::read(path)?
                .into_iter()
                .filter(|&byte| byte != b'\r')
                .collect::<Vec<_>>(),
        );
        return Ok(());
    }
    let mut entries = std::fs::read_dir(path)?
        .map(|entry| Ok(entry?.path()))
        .collect::<std::io::Result<Vec<_>>>()?;
    entries.sort();
    entries.iter().try_for_each(|entry| hash(entry, hasher))
}

fn main() -> std::io::Result<()> {
    let mut hasher = Sha256::new();
    for path in [
        "src",
        "datasets/components.csv",
        "results/polymorph-2.parameters.csv",
    ] {
        hash(Path::new(path), &mut hasher)?;
    }
    println!(
        "cargo::rustc-env=WAXFIT_PROGRAM={}",
        hasher
            .finalize()
            .iter()
            .map(|byte| format!("{byte:02x}"))
            .collect::<String>()
    );
    // The folders after `src` are embedded in the binary.
    for path in ["src", "configs", "datasets", "results"] {
        println!("cargo::rerun-if-changed={path}");
    }
    Ok(())
}
