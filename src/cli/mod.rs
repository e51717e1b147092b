//! Arguments, progress bars and exit codes.

mod account;
mod campaigns;
mod check;
mod console;
mod diagram;
mod export;
mod import;
mod models;
mod options;
mod predict;
mod regress;
mod revalidate;
mod session;
mod tune;
mod validate;
mod wording;

use crate::error::{Error, Result};
use clap::{CommandFactory, FromArgMatches, Parser};
use console::Console;
use options::Global;
use std::process::ExitCode;

const EXAMPLES: &str = "Examples:
  waxfit run configs/papers                  reproduce five papers into out/index.html
  waxfit wat oil.csv --pressure 10MPa        the WAT of each fluid in a table
  waxfit curve oil.csv --molar-mass 210      the wax curve from an n-paraffin analysis
  waxfit tune pvt.xlsx --measured wax.csv    a model tuned to one oil, with bands
  waxfit export pvt.xlsx --out oil.wax       a wax table for OLGA
  waxfit validate points.xlsx --model coutinho2000
  waxfit init my.yaml && waxfit run my.yaml  start a campaign of your own

Paths under configs/ and datasets/ work from any folder: those files are built in.
Exit codes: 0 done; 1 a point failed to solve, or a revalidation drifted; 2 bad input.";

/// Fits and validates petroleum-wax models.
#[derive(Parser)]
#[command(name = "waxfit", version, after_help = EXAMPLES, max_term_width = 110)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    global: Global,
}

#[derive(clap::Subcommand)]
enum Command {
    Run(campaigns::Run),
    Tune(tune::Tune),
    Export(export::Export),
    Wat(predict::Wat),
    Curve(predict::Curve),
    Envelope(predict::Envelope),
    Diagram(diagram::Diagram),
    #[command(alias = "characterize")]
    Characterise(predict::Characterise),
    Validate(validate::Validate),
    Regress(regress::Regress),
    Revalidate(revalidate::Revalidate),
    Init(campaigns::Init),
    Check(check::Check),
    Import(import::Import),
    Models(models::Models),
    /// Prints the JSON Schema of campaigns, for an editor
    #[command(after_help = "Example:\n  waxfit schema > campaign.schema.json")]
    Schema,
    /// Prints a completion script for a shell
    #[command(
        after_help = "Example:\n  waxfit completions bash > ~/.local/share/bash-completion/completions/waxfit"
    )]
    Completions {
        shell: clap_complete::Shell,
    },
}

/// How a command ended, if its input was usable.
#[derive(Clone, Copy, PartialEq)]
enum Ending {
    Done,
    /// A point failed to solve, or a revalidation drifted.
    Incomplete,
}

impl Ending {
    fn unless(trouble: bool) -> Self {
        if trouble {
            Self::Incomplete
        } else {
            Self::Done
        }
    }
}

fn dispatch(command: Command, global: &Global, console: &Console) -> Result<Ending> {
    match &command {
        Command::Regress(_)
        | Command::Init(_)
        | Command::Import(_)
        | Command::Schema
        | Command::Completions { .. } => global.refuse_model(&[])?,
        Command::Models(_) => global.refuse_model(&["--model"])?,
        _ => {}
    }
    match command {
        Command::Run(command) => command.run(global, console),
        Command::Tune(command) => command.run(global, console),
        Command::Export(command) => command.run(global, console),
        Command::Wat(command) => command.run(global, console),
        Command::Curve(command) => command.run(global, console),
        Command::Envelope(command) => command.run(global, console),
        Command::Diagram(command) => command.run(global, console),
        Command::Characterise(command) => command.run(global, console),
        Command::Validate(command) => command.run(global, console),
        Command::Regress(command) => command.run(console),
        Command::Revalidate(command) => command.run(global, console),
        Command::Init(command) => command.run(console),
        Command::Check(command) => command.run(global, console),
        Command::Import(command) => command.run(console),
        Command::Models(command) => command.run(global, console),
        Command::Schema => console.text(&campaigns::schema()).map(|()| Ending::Done),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "waxfit", &mut script);
            console
                .text(&String::from_utf8_lossy(&script))
                .map(|()| Ending::Done)
        }
    }
}

/// With the flags that the chosen command has.
fn parse(
    arguments: impl IntoIterator<Item = std::ffi::OsString>,
) -> Result<(Arguments, wording::Flags), clap::Error> {
    let mut program = Arguments::command();
    let matches = program.try_get_matches_from_mut(arguments)?;
    let chosen = matches
        .subcommand_name()
        .and_then(|name| program.find_subcommand(name));
    let flags = chosen
        .into_iter()
        .flat_map(clap::Command::get_arguments)
        .filter_map(clap::Arg::get_long);
    Ok((
        Arguments::from_arg_matches(&matches)?,
        wording::Flags(flags.map(String::from).collect()),
    ))
}

/// Runs the `waxfit` command.
pub fn main() -> ExitCode {
    ExitCode::from(run(std::env::args_os()))
}

/// Runs it with these arguments, the first of which is the program's name, and returns its exit code.
pub fn run(arguments: impl IntoIterator<Item = std::ffi::OsString>) -> u8 {
    let (Arguments { command, global }, flags) = match parse(arguments) {
        Ok(parsed) => parsed,
        Err(error) => {
            let _ = error.print();
            return if error.use_stderr() { 2 } else { 0 };
        }
    };
    let console = Console::new(
        global.json,
        global.quiet,
        global.units.unwrap_or_default(),
        flags,
    );
    if global.trace && log::set_logger(&console::Tracer).is_ok() {
        log::set_max_level(log::LevelFilter::Trace);
    }
    // Without the handler an interrupt still ends the run; it only leaves more to clear up.
    let _ = ctrlc::set_handler(|| crate::report::writer::abandon(130));
    let _ = rayon::ThreadPoolBuilder::new()
        .num_threads(global.threads.map_or(0, usize::from))
        .use_current_thread()
        .build_global();
    // A reader recovers from a library's panic on a damaged file, so a panic is reported only if it gets this far.
    std::panic::set_hook(Box::new(|_| {}));
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
        dispatch(command, &global, &console)
    }))
    .unwrap_or_else(|panic| {
        let message = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref::<&str>().copied())
            .unwrap_or_default();
        Err(Error::input(
            format!("waxfit panicked: {message}"),
            "this is a fault in waxfit; please report it with the input",
        ))
    });
    match outcome {
        Ok(ending) => u8::from(ending == Ending::Incomplete),
        Err(error) => {
            console.error(&error);
            2
        }
    }
}
