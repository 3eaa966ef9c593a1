//! `recheck` on lock files that the real package managers write. Their packages come from this
//! machine: a registry on loopback, or a path.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use serde_json::{Value, json};
use tiny_http::{Response, Server};

use super::host::Session;
use super::{Sandbox, Scenario, expect, tools};
use crate::{build, process};

pub(super) const SCENARIOS: &[Scenario] = &[
    ("locks: npm", |sandbox| javascript(sandbox, "npm".into(), &["install"])),
    ("locks: pnpm", |sandbox| {
        javascript(sandbox, tools::PNPM.executable()?, &["install", "--no-frozen-lockfile"])
    }),
    ("locks: yarn 1", |sandbox| javascript(sandbox, tools::YARN_1.executable()?, &["install"])),
    ("locks: yarn 4", |sandbox| javascript(sandbox, tools::YARN_4.executable()?, &["install"])),
    ("locks: cargo", cargo),
    ("locks: uv", |sandbox| python(sandbox, &tools::UV.executable()?)),
    ("locks: poetry", |sandbox| python(sandbox, &tools::POETRY.executable()?)),
];

/// `lock` locks the package at a version. Gives the report on the entry that has no recorded version.
fn upgrade(
    sandbox: &Sandbox,
    package: &str,
    wanted: [&[&str]; 2],
    lock: impl Fn(&str) -> Result<()>,
) -> Result<Value> {
    let recheck = || -> Result<Value> {
        Ok(serde_json::from_str(&process::read(sandbox.upkin().args(["--json", "recheck"]))?)?)
    };
    let log = |title: &str| {
        process::read(sandbox.upkin().args([
            "log",
            package,
            "--section=bug",
            "--title",
            title,
            "--body=Text.",
        ]))
    };
    log("Pool leaks sockets")?;
    fs::write(sandbox.repository.join(".gitignore"), "node_modules\n")?;
    lock("1.0.0")?;
    sandbox.commit(&sandbox.repository, "Lock")?;
    expect(&log("Slow start")?, &format!("Locked version: {}", wanted[0].join(", ")))?;
    lock("1.0.0")?;
    let unmoved = recheck()?;
    ensure!(unmoved["entries"] == json!([]), "nothing moved, but: {unmoved}");
    lock("1.1.0")?;
    let mut report = recheck()?;
    for index in 0..2 {
        let entry = &report["entries"][index];
        ensure!(json!([entry["from"], entry["to"]]) == json!(wanted), "{report}");
    }
    Ok(report["entries"][0].take())
}

/// Another dependency holds a second copy at 0.9.0 throughout.
fn javascript(sandbox: &Sandbox, tool: PathBuf, install: &[&str]) -> Result<()> {
    let server = Server::http("127.0.0.1:0").map_err(|error| anyhow!(error))?;
    let registry = format!("http://{}", server.server_addr());
    let pool = |version: &str| json!({ "name": "@acme/pool", "version": version });
    let mut manifests = [
        pool("0.9.0"),
        pool("1.0.0"),
        pool("1.1.0"),
        json!({ "name": "old", "version": "2.0.0", "dependencies": { "@acme/pool": "0.9.0" } }),
    ];
    for (index, manifest) in manifests.iter_mut().enumerate() {
        fs::create_dir_all(sandbox.folder("package"))?;
        fs::write(sandbox.folder("package/package.json"), manifest.to_string())?;
        fs::write(
            sandbox.folder("package/CHANGELOG.md"),
            "## 1.1.0\n\n- Fix the pool leaking sockets\n\n## 1.0.0\n\n- Fix slow start\n",
        )?;
        process::read(sandbox.command("tar").current_dir(sandbox.folder("")).args([
            "-czf",
            &format!("{index}.tgz"),
            "package",
        ]))?;
        let checksum =
            process::read(sandbox.command("sha1sum").arg(sandbox.folder(&format!("{index}.tgz"))))?;
        manifest["dist"] = json!({ "tarball": format!("{registry}/{index}.tgz"), "shasum": checksum.split(' ').next() });
    }
    let answer = |path: &str| {
        let name = path
            .trim_start_matches('/')
            .replace("%2f", "/")
            .replace("%2F", "/")
            .replace("%40", "@");
        let own = manifests.iter().filter(|manifest| manifest["name"] == name);
        let versions: serde_json::Map<_, _> = own
            .map(|manifest| {
                (manifest["version"].as_str().unwrap_or_default().to_owned(), manifest.clone())
            })
            .collect();
        let time: serde_json::Map<_, _> = versions
            .keys()
            .map(|version| (version.clone(), json!("2020-01-01T00:00:00Z")))
            .collect();
        let index = json!({ "name": name, "dist-tags": { "latest": versions.keys().next_back() }, "versions": versions, "time": time });
        fs::read(sandbox.folder(&name))
            .ok()
            .filter(|_| name.ends_with(".tgz"))
            .unwrap_or_else(|| index.to_string().into_bytes())
    };
    let lock = |version: &str| {
        let manifest = json!({ "name": "shop", "private": true, "dependencies": { "@acme/pool": version, "old": "2.0.0" } });
        fs::write(sandbox.repository.join("package.json"), manifest.to_string())?;
        let mut command = sandbox.command(&tool);
        command
            .envs(["npm_config_audit", "npm_config_update_notifier"].map(|name| (name, "false")))
            .env("npm_config_registry", &registry);
        if tool.to_string_lossy().contains("yarn-4") {
            command.env("YARN_NPM_REGISTRY_SERVER", &registry);
            command.envs([
                ("YARN_UNSAFE_HTTP_WHITELIST", "127.0.0.1"),
                ("YARN_NODE_LINKER", "node-modules"),
                ("YARN_ENABLE_TELEMETRY", "0"),
            ]);
        } else {
            command.env("YARN_REGISTRY", &registry).env("YARN_DISABLE_SELF_UPDATE_CHECK", "true");
        }
        process::read(command.args(install)).map(drop)
    };
    let entry = std::thread::scope(|scope| {
        scope.spawn(|| {
            for request in server.incoming_requests() {
                let body = answer(request.url());
                request.respond(Response::from_data(body)).ok();
            }
        });
        // Only Yarn 1 does not say which copy is the project's own.
        let is_classic_yarn = tool.to_string_lossy().contains("yarn-1");
        let wanted: [&[&str]; 2] = if is_classic_yarn {
            [&["0.9.0", "1.0.0"], &["0.9.0", "1.1.0"]]
        } else {
            [&["1.0.0"], &["1.1.0"]]
        };
        let outcome = upgrade(sandbox, "@acme/pool", wanted, lock);
        server.unblock();
        outcome
    })?;
    ensure!(
        entry["confidence"] == "high"
            && entry["evidence"][0]["text"] == "Fix the pool leaking sockets",
        "{entry}"
    );
    Ok(())
}

fn write(root: &Path, path: &str, text: &str) -> Result<()> {
    fs::create_dir_all(root.join(path).parent().context("no folder")?)?;
    Ok(fs::write(root.join(path), text)?)
}

fn cargo(sandbox: &Sandbox) -> Result<()> {
    let root = &sandbox.repository;
    let rustc = build::toolchain("rustc")?;
    upgrade(sandbox, "pool", [&["1.0.0"], &["1.1.0"]], |version| {
        write(
            root,
            "Cargo.toml",
            "[package]\nname = 'shop'\n[dependencies]\npool.path = 'pool'\n",
        )?;
        write(
            root,
            "pool/Cargo.toml",
            &format!("[package]\nname = 'pool'\nversion = '{version}'\n"),
        )?;
        ["src/lib.rs", "pool/src/lib.rs"].iter().try_for_each(|path| write(root, path, ""))?;
        process::read(
            sandbox
                .command(build::toolchain("cargo")?)
                .env("RUSTC", &rustc)
                .args(["generate-lockfile", "--offline"]),
        )
        .map(drop)
    })?;
    let sent = Session::new(sandbox, "end the sprint").run([])?.sent;
    expect(&sent, "Upgraded: \"pool 1.1.0\"")?;
    expect(&sent, "may be fixed, since the dependency changed")
}

fn python(sandbox: &Sandbox, tool: &Path) -> Result<()> {
    let project = |name: &str, version: &str| {
        format!("[project]\nname = '{name}'\nversion = '{version}'\nrequires-python = '>=3.9'\n")
    };
    upgrade(sandbox, "Acme_Pool", [&["1.0.0"], &["1.1.0"]], |version| {
        let dependency = format!(
            "dependencies = ['acme-pool @ file://{}']\n",
            sandbox.repository.join("pool").display()
        );
        write(&sandbox.repository, "pyproject.toml", &(project("shop", "0.1.0") + &dependency))?;
        write(&sandbox.repository, "pool/pyproject.toml", &project("acme_pool", version))?;
        let mut command = sandbox.command(tool);
        command
            .env("UV_OFFLINE", "1")
            .env("UV_PYTHON", tool.with_file_name("python"))
            .env("POETRY_VIRTUALENVS_CREATE", "false");
        process::read(command.env("PATH", tool.parent().context("no folder")?).arg("lock"))
            .map(drop)
    })
    .map(drop)
}
