//! A private folder to run commands in.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use tempfile::TempDir;

pub const HELLO: &str = "val () = print \"hello\\n\"\n";

/// It holds `work`, the current folder, and `home` and `tmp` for the environment to name.
pub struct Sandbox(TempDir);

#[derive(Debug)]
pub struct Done {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Sandbox {
    pub fn with(files: &[(&str, &str)]) -> Sandbox {
        let sandbox = Sandbox(tempfile::tempdir().unwrap());
        for folder in ["work", "home", "tmp", "bin"] {
            fs::create_dir(sandbox.0.path().join(folder)).unwrap();
        }
        std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_korma"), sandbox.path("../bin/korma"))
            .unwrap();
        files.iter().for_each(|(name, text)| sandbox.write(name, text));
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join("work").join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    /// The names in a folder, in order.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = self.path(folder).read_dir().unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().display().to_string()).collect();
        names.sort();
        names
    }

    /// Runs a line of shell, with korma on the path and `../bin` before all else.
    pub fn run(&self, line: &str) -> Done {
        let path = format!("{}:{}", self.path("../bin").display(), std::env::var("PATH").unwrap());
        let output = Command::new("timeout")
            .args(["300", "bash", "-c", line])
            .current_dir(self.path(""))
            .env_clear()
            .envs([
                ("HOME", self.path("../home")),
                ("TMPDIR", self.path("../tmp")),
                ("PATH", path.into()),
            ])
            .stdin(Stdio::null())
            .output()
            .unwrap();
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Done { status: output.status.code(), out: text(&output.stdout), err: text(&output.stderr) }
    }

    /// The commands that `korma --help` lists.
    pub fn commands(&self) -> Vec<String> {
        let help = self.run("korma --help").out;
        let lines = help.split_once("\nCommands:\n").unwrap().1.lines();
        let names = lines.map_while(|line| line.split_whitespace().next());
        names.filter(|&name| name != "help").map(String::from).collect()
    }

    #[track_caller]
    pub fn prints(&self, line: &str, expected: &str) -> Done {
        let done = self.run(line);
        assert!(done.status == Some(0) && done.out == expected, "{line}\n{done:#?}");
        done
    }

    #[track_caller]
    pub fn fails(&self, line: &str, status: i32, cause: &str) -> Done {
        let done = self.run(line);
        assert!(done.status == Some(status) && done.err.contains(cause), "{line}\n{done:#?}");
        done
    }
}

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}
