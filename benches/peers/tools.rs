//! Running and timing the compilers and what they make.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

pub type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

pub const TAC2JVM: &str = env!("CARGO_BIN_EXE_tac2jvm");

/// A command line, with the folder to run it in.
#[derive(Clone)]
pub struct Job {
    folder: PathBuf,
    words: Vec<String>,
    input: Option<PathBuf>,
}

impl Job {
    pub fn new(folder: &Path, words: &[&str]) -> Job {
        Job {
            folder: folder.to_owned(),
            words: words.iter().map(|&word| word.to_owned()).collect(),
            input: None,
        }
    }

    pub fn reading(self, input: Option<PathBuf>) -> Job {
        Job { input, ..self }
    }

    fn command(&self) -> Outcome<Command> {
        let mut command = Command::new(&self.words[0]);
        command.args(&self.words[1..]).current_dir(&self.folder);
        command.stdin(
            self.input.as_ref().map(File::open).transpose()?.map_or(Stdio::null(), Stdio::from),
        );
        Ok(command)
    }

    /// What it prints, and its exit status.
    pub fn result(&self) -> Outcome<(Vec<u8>, Option<i32>)> {
        let output = self
            .command()?
            .output()
            .map_err(|error| format!("cannot run {}: {error}", self.words[0]))?;
        Ok((output.stdout, output.status.code()))
    }

    /// Runs it, and insists that it succeeds.
    pub fn run(&self) -> Outcome<()> {
        let output = self
            .command()?
            .output()
            .map_err(|error| format!("cannot run {}: {error}", self.words[0]))?;
        if output.status.success() {
            return Ok(());
        }
        Err(format!(
            "`{}` failed: {}",
            self.words.join(" "),
            String::from_utf8_lossy(&output.stderr)
        )
        .into())
    }

    /// The wall time of one run, whose output goes to a file.
    fn seconds(&self) -> Outcome<f64> {
        let mut command = self.command()?;
        command.stdout(File::create(self.folder.join("stdout"))?).stderr(Stdio::null());
        let start = Instant::now();
        command.status()?;
        Ok(start.elapsed().as_secs_f64())
    }

    /// Peak resident memory, by GNU time.
    pub fn megabytes(&self) -> Outcome<f64> {
        let mut timed = self.clone();
        timed.words.splice(..0, ["time", "-f", "%M", "-o", "memory"].map(str::to_owned));
        timed.run()?;
        Ok(fs::read_to_string(self.folder.join("memory"))?.trim().parse::<f64>()? / 1024.0)
    }
}

/// The median time of each job. They take turns, so that a noisy spell hits all alike.
pub fn race<const N: usize>(jobs: [&Job; N], rounds: usize) -> Outcome<[f64; N]> {
    let mut times = [const { Vec::new() }; N];
    for _ in 0..rounds {
        for (job, times) in jobs.iter().zip(&mut times) {
            times.push(job.seconds()?);
        }
    }
    Ok(times.map(|mut times| {
        times.sort_by(f64::total_cmp);
        times[times.len() / 2]
    }))
}

/// Fails unless all the programs print the same and end with the same status.
pub fn agree(name: &str, jobs: &[&Job]) -> Outcome<()> {
    let results = jobs.iter().map(|job| job.result()).collect::<Outcome<Vec<_>>>()?;
    if results.windows(2).all(|pair| pair[0] == pair[1]) {
        Ok(())
    } else {
        Err(format!("{name}: incorrect, the outputs differ").into())
    }
}

/// One program in our language and in Java, in a folder of its own.
pub struct Pair {
    pub name: String,
    pub folder: PathBuf,
    /// Ours. The other is `Main.java`.
    pub file: String,
}

impl Pair {
    pub fn write(
        scratch: &Path,
        name: &str,
        extension: &str,
        ours: &str,
        java: &str,
    ) -> Outcome<Pair> {
        let pair = Pair {
            name: name.to_owned(),
            folder: scratch.join(name),
            file: format!("program.{extension}"),
        };
        fs::create_dir_all(&pair.folder)?;
        fs::write(pair.folder.join(&pair.file), ours)?;
        fs::write(pair.folder.join("Main.java"), java)?;
        Ok(pair)
    }

    /// The programs in benches/kernels.
    pub fn kernels(scratch: &Path) -> Outcome<Vec<Pair>> {
        let mut kernels = Vec::new();
        for file in
            files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/kernels"), &["c", "pas"])?
        {
            let text =
                |part: Option<&OsStr>| part.unwrap_or_default().to_string_lossy().into_owned();
            let java = fs::read_to_string(file.with_file_name("Main.java"))?;
            kernels.push(Pair::write(
                scratch,
                &text(file.file_stem()),
                &text(file.extension()),
                &fs::read_to_string(&file)?,
                &java,
            )?);
        }
        Ok(kernels)
    }

    pub fn job(&self, words: &[&str]) -> Job {
        Job::new(&self.folder, words)
    }

    /// Compiles into `ours`, `optimised` and `javac`, and gives a job that runs each, once their
    /// outputs are seen to agree.
    pub fn build(&self) -> Outcome<[Job; 3]> {
        self.job(&[TAC2JVM, &self.file, "-d", "ours"]).run()?;
        self.job(&[TAC2JVM, &self.file, "-O", "-d", "optimised"]).run()?;
        self.job(&["javac", "-d", "javac", "Main.java"]).run()?;
        let jobs = ["ours", "optimised", "javac"]
            .map(|classes| self.job(&["java", "-cp", classes, "Main"]));
        agree(&self.name, &jobs.each_ref())?;
        Ok(jobs)
    }
}

/// The files below a folder that have one of these extensions, in order.
pub fn files(folder: &Path, extensions: &[&str]) -> Outcome<Vec<PathBuf>> {
    let entries = walkdir::WalkDir::new(folder)
        .sort_by_file_name()
        .into_iter()
        .collect::<Result<Vec<_>, _>>()?;
    let paths = entries.into_iter().map(walkdir::DirEntry::into_path);
    Ok(paths
        .filter(|path| {
            path.extension()
                .is_some_and(|extension| extensions.iter().any(|&wanted| extension == wanted))
        })
        .collect())
}

pub fn geometric_mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    (values.map(f64::ln).sum::<f64>() / count).exp()
}

#[derive(Clone, Copy)]
pub enum Unit {
    Seconds,
    Megabytes,
    Bytes,
}

impl Unit {
    fn format(self, value: f64) -> String {
        match self {
            Unit::Seconds if value < 0.01 => format!("{:.2} ms", value * 1e3),
            Unit::Seconds if value < 1.0 => format!("{:.0} ms", value * 1e3),
            Unit::Seconds => format!("{value:.2} s"),
            Unit::Megabytes => format!("{value:.0} MB"),
            Unit::Bytes => format!("{value:.0} bytes"),
        }
    }
}

/// Prints a row of the table. The ratio is ours over the peer's, so less is better.
pub fn row(measure: &str, unit: Unit, ours: f64, peer_name: &str, peer: f64) {
    let ratio = ours / peer;
    let decimals = if ratio < 0.1 || matches!(unit, Unit::Bytes) { 3 } else { 2 };
    println!(
        "| {measure} | {} | {peer_name} {} | {ratio:.decimals$} |",
        unit.format(ours),
        unit.format(peer)
    );
}

/// Prints the row of the geometric means of `(ours, peer)` pairs.
pub fn mean_row(measure: &str, unit: Unit, peer_name: &str, pairs: &[(f64, f64)]) {
    let ours = geometric_mean(pairs.iter().map(|pair| pair.0));
    row(measure, unit, ours, peer_name, geometric_mean(pairs.iter().map(|pair| pair.1)));
}
