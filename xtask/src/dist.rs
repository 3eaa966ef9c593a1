//! An archive for people without Rust. Unpacked, it is a marketplace folder as it stands.

use std::env::consts::{ARCH, OS};
use std::fs::{self, File};
use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;
use flate2::Compression;
use flate2::write::GzEncoder;
use sha2::{Digest, Sha256};
use upkin::spec::{NAME, VERSION};

use crate::{build, process, root};

/// Gives the archive's path. Its checksum stands beside it.
pub(crate) fn archive() -> Result<PathBuf> {
    build::plugin()?;
    let name = format!("{NAME}-{VERSION}-{ARCH}-{OS}");
    let folder = tempfile::tempdir()?;
    // The installer lays the folder out, so that there is one layout.
    process::read(
        Command::new(build::executable(NAME))
            .args(["install", "--no-register", "--to"])
            .arg(folder.path()),
    )?;
    for file in ["README.md", "LICENSE"] {
        fs::copy(root().join(file), folder.path().join(file))?;
    }

    let dist = build::target().join("dist");
    let path = dist.join(format!("{name}.tar.gz"));
    fs::create_dir_all(&dist)?;
    let mut archive =
        tar::Builder::new(GzEncoder::new(File::create(&path)?, Compression::default()));
    archive.mode(tar::HeaderMode::Deterministic);
    archive.append_dir_all(&name, folder.path())?;
    archive.into_inner()?.finish()?;
    let checksum: String =
        Sha256::digest(fs::read(&path)?).iter().map(|byte| format!("{byte:02x}")).collect();
    fs::write(dist.join(format!("{name}.tar.gz.sha256")), format!("{checksum}  {name}.tar.gz\n"))?;
    Ok(path)
}
