//! From the arguments and the environment to a job.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::{env, io};

use korma::{Error, Input, Job, Sources};
use korma_syntax::{describe_io_error, read_source};

use super::args::Compile;

/// Files on the command line that go to the linker.
const FOREIGN_SUFFIXES: [&str; 5] = ["c", "s", "o", "a", "so"];

pub fn job(args: &Compile) -> Result<Job, Error> {
    let mut job = Job::default();
    let options = &mut job.options;
    for file in &args.files {
        if file == Path::new("-") {
            let text = read_source(io::stdin()).map_err(|error| cannot("read", file, &error))?;
            job.inputs.push(Input::Text { name: "<stdin>".into(), text });
        } else if is_foreign(file) {
            options.link_options.push(Path::new(".").join(file).display().to_string());
        } else {
            job.inputs.push(Input::File(file.clone()));
        }
    }
    if job.inputs.is_empty() {
        return Err(Error::Usage("none of the files is Standard ML".into()));
    }
    options.quick = args.level == "0";
    options.default_types = args.default_type.clone();
    options.annotations = args.default_ann.clone();
    options.disabled = args.disable.clone();
    options.dumps = args.dump.clone();
    options.verify = args.verify;
    options.check_basis = args.check_basis;
    options.basis =
        env::var_os("KORMA_BASIS").filter(|folder| !folder.is_empty()).map(PathBuf::from);
    options
        .link_options
        .extend(args.link_opt.iter().flat_map(|opts| opts.split_whitespace()).map(String::from));
    options.path_variables = path_variables(args)?;
    options.library_folders = library_folders(args, &options.path_variables);
    Ok(job)
}

pub fn is_foreign(file: &Path) -> bool {
    file.extension().is_some_and(|suffix| FOREIGN_SUFFIXES.iter().any(|foreign| suffix == *foreign))
}

/// The files that a build reads besides Standard ML: those for the linker, and the maps of paths.
pub fn other_inputs(args: &Compile, job: &Job) -> Sources {
    let linked = job.options.link_options.iter().map(Path::new).filter(|file| file.is_file());
    let linked = linked.map(|file| file.strip_prefix(".").unwrap_or(file).to_owned());
    Sources { files: linked.chain(args.mlb_path_map.clone()).collect(), fingerprint: 0 }
}

pub fn cannot(verb: &str, path: &Path, error: &io::Error) -> Error {
    Error::Environment(format!("cannot {verb} `{}`: {}", path.display(), describe_io_error(error)))
}

/// Those of the maps, then those given one by one.
fn path_variables(args: &Compile) -> Result<Vec<(String, String)>, Error> {
    let split = |line: &str, origin: String| match line.trim().split_once(char::is_whitespace) {
        Some((name, value)) => Ok((name.into(), value.trim().into())),
        None => {
            Err(Error::Usage(format!("{origin} must be a name, a space and a value: `{line}`")))
        }
    };
    let mut variables = Vec::new();
    for map in &args.mlb_path_map {
        let text =
            File::open(map).and_then(read_source).map_err(|error| cannot("read", map, &error))?;
        for (index, line) in text.lines().enumerate().filter(|(_, line)| !line.trim().is_empty()) {
            variables.push(split(line, format!("line {} of `{}`", index + 1, map.display()))?);
        }
    }
    for variable in &args.mlb_path_var {
        variables.push(split(variable, "a path variable".into())?);
    }
    Ok(variables)
}

fn library_folders(args: &Compile, variables: &[(String, String)]) -> Vec<PathBuf> {
    let search_path = |name| {
        let value = env::var_os(name).unwrap_or_default();
        env::split_paths(&value).filter(|folder| !folder.as_os_str().is_empty()).collect::<Vec<_>>()
    };
    let mut folders = args.lib.clone();
    folders.extend(
        variables.iter().rfind(|(name, _)| name == "SML_LIB").map(|(_, value)| value.into()),
    );
    folders.extend(search_path("KORMA_LIB"));
    // MLton installs as PREFIX/bin/mlton and PREFIX/lib/mlton/sml.
    let commands =
        search_path("PATH").into_iter().filter_map(|bin| bin.join("mlton").canonicalize().ok());
    let prefixes = commands.filter_map(|command| Some(command.parent()?.parent()?.to_owned()));
    let mut installed = prefixes
        .chain(["/usr/local".into(), "/usr".into()])
        .flat_map(|prefix| ["lib/mlton/sml", "lib64/mlton/sml"].map(|folder| prefix.join(folder)));
    folders.extend(installed.find(|folder| folder.is_dir()));
    folders
}
