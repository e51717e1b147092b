//! From a YAML campaign to results: stages, figures, claims, and comparison with a baseline.

pub mod baseline;
pub mod claims;
mod context;
pub mod figure;
pub mod inputs;
pub mod method;
pub mod parameter_file;
pub mod plots;
pub mod predict;
pub mod predictor;
mod resume;
pub mod score;
pub mod spec;
pub mod stages;
mod study;
pub mod values;

pub use context::Output;

use crate::data::provenance::Provenance;
use crate::data::yaml::{Document, VERSION};
use crate::data::{File, Table, files};
use crate::error::{Error, Result};
use crate::fit::{Progress, Silent};
use context::Context;
use indexmap::IndexMap;
use inputs::Inputs;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

/// A hash of waxfit's source code.
const PROGRAM: &str = env!("WAXFIT_PROGRAM");

pub struct Campaign {
    pub name: String,
    pub spec: spec::Spec,
    document: Document,
    folder: PathBuf,
}

/// What a run depends on besides its campaign.
#[derive(Clone, Default)]
pub struct Setting {
    /// Where `external` datasets are.
    pub external: Option<PathBuf>,
    /// Replaces the campaign's own `model`.
    pub model: Option<parameter_file::ParameterFile>,
    /// Added to the campaign's `components`.
    pub components: Vec<PathBuf>,
}

/// What went into a run.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Manifest {
    pub version: u32,
    pub waxfit: String,
    pub program_sha256: String,
    pub campaign: String,
    pub campaign_sha256: String,
    pub seed: u64,
    /// SHA-256 by file name.
    pub inputs: IndexMap<String, String>,
    pub external_data: bool,
}

/// Everything that a campaign produced.
pub struct Outcome {
    pub name: String,
    pub title: String,
    pub description: String,
    pub formats: Vec<spec::Format>,
    pub manifest: Manifest,
    pub sources: Vec<Provenance>,
    /// By `stage` or `stage.table`.
    pub tables: IndexMap<String, Table>,
    /// The captions of the tables that the report shows.
    pub shown: IndexMap<String, String>,
    pub figures: IndexMap<String, figure::Figure>,
    pub parameters: IndexMap<String, parameter_file::ParameterFile>,
    pub claims: Vec<claims::Claim>,
    pub warnings: Vec<String>,
    /// Each point that failed to solve.
    pub failures: Vec<String>,
    /// The stages that were taken from an interrupted run.
    pub resumed: Vec<String>,
}

/// A campaign that has passed its checks, with its data loaded.
pub struct Plan<'a> {
    campaign: &'a Campaign,
    inputs: Inputs<'a>,
    setting: &'a Setting,
}

/// Names become files and folders, so they hold nothing that could lead elsewhere.
fn check_name(what: &str, name: &str) -> Result<()> {
    let plain = name.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '-') && (1..=80).contains(&name.len());
    if plain && !name.starts_with('-') {
        return Ok(());
    }
    Err(Error::input(
        format!("`{}` cannot be the name of a {what}", crate::error::shorten(name)),
        "use up to 80 letters, digits, `_` and `-`",
    ))
}

impl Campaign {
    /// The campaigns at `paths`, which are files or folders, on disk or shipped.
    pub fn find(paths: &[PathBuf]) -> Result<Vec<Self>> {
        let is_campaign = |name: &Path| {
            files::has_extension(name, &["yaml", "yml"])
                && !files::has_extension(name.with_extension(""), &["source", "parameters"])
        };
        let mut campaigns: Vec<Self> = Vec::new();
        for path in paths {
            let mut found = if path.exists() { Vec::new() } else { files::shipped(path) };
            if path.is_dir() {
                found = files::listing(path, true)?
                    .iter()
                    .filter(|path| is_campaign(path))
                    .map(|path| File::on_disk(path))
                    .collect::<Result<_>>()?;
            } else if found.is_empty() {
                found.push(File::open(path)?);
            }
            if found.is_empty() {
                return Err(Error::input(
                    "the folder holds no campaign",
                    "name a folder with .yaml files; `waxfit init` writes one",
                )
                .in_file(&path.display().to_string()));
            }
            for campaign in found.iter().map(Self::read) {
                let campaign = campaign?;
                match campaigns.iter().find(|other| other.name.to_lowercase() == campaign.name.to_lowercase()) {
                    None => campaigns.push(campaign),
                    Some(other) if other.file() == campaign.file() => {}
                    Some(other) => {
                        let cause = format!("the name `{}` is also that of {}", campaign.name, other.file());
                        return Err(campaign.document.locate(Error::input(cause, "give each campaign its own `name`"), 1));
                    }
                }
            }
        }
        Ok(campaigns)
    }

    fn read(file: &File) -> Result<Self> {
        let document = Document::read(file)?;
        let spec: spec::Spec = document.parse()?;
        let from_file = || file.stem().chars().take(40).map(|c| if c.is_alphanumeric() || c == '-' { c } else { '_' }).collect();
        let name = spec.name.clone().unwrap_or_else(from_file);
        check_name("campaign", &name).map_err(|error| document.locate(error, 1))?;
        Ok(Self { name, spec, document, folder: file.folder().into() })
    }

    pub fn file(&self) -> &str {
        &self.document.name
    }

    /// Loads the data and runs every stage on no rows, which finds mistakes without computing.
    pub fn plan<'a>(&'a self, setting: &'a Setting) -> Result<Plan<'a>> {
        let plan = Plan { campaign: self, inputs: Inputs::new(self, setting)?, setting };
        plan.execute(true, None, &Silent)?;
        plan.inputs.check_unused()?;
        Ok(plan)
    }
}

impl Plan<'_> {
    pub fn name(&self) -> &str {
        &self.campaign.name
    }

    pub fn notes(&self) -> Vec<String> {
        self.inputs.notes()
    }

    /// Finished stages are kept in `checkpoints`, and taken from there if nothing has changed.
    pub fn run(&self, checkpoints: Option<&Path>, progress: &dyn Progress) -> Result<Outcome> {
        self.execute(false, checkpoints, progress)
    }

    fn manifest(&self) -> Manifest {
        let model = self.setting.model.as_ref().and_then(|model| serde_json::to_string(model).ok());
        Manifest {
            version: VERSION,
            waxfit: env!("CARGO_PKG_VERSION").into(),
            program_sha256: PROGRAM.into(),
            campaign: self.campaign.file().replace('\\', "/"),
            campaign_sha256: files::sha256((self.campaign.document.text.clone() + &model.unwrap_or_default()).as_bytes()),
            seed: self.campaign.spec.seed,
            inputs: self.inputs.hashes(),
            external_data: self.setting.external.is_some(),
        }
    }

    fn execute(&self, dry: bool, checkpoints: Option<&Path>, progress: &dyn Progress) -> Result<Outcome> {
        let Campaign { name, spec, document, .. } = self.campaign;
        let mut context = Context::new(self.campaign, &self.inputs, self.setting, dry, progress)?;
        let checkpoints = checkpoints.map(|folder| resume::Checkpoints::new(folder, &self.manifest()));
        let (tick, mut resumed) = (progress.task(name, spec.stages.len()), Vec::new());
        for (stage, definition) in &spec.stages {
            let saved = checkpoints.as_ref().and_then(|checkpoints| checkpoints.load(stage));
            resumed.extend(saved.is_some().then(|| stage.clone()));
            let output = match saved {
                Some(output) => output,
                None => {
                    let output =
                        context.run(stage, &definition.value).map_err(|error| document.locate(error, definition.line))?;
                    checkpoints.iter().try_for_each(|checkpoints| checkpoints.save(stage, &output))?;
                    output
                }
            };
            context.add(stage, output);
            tick();
        }

        let mut outcome = Outcome {
            name: name.clone(),
            title: spec.title.clone().unwrap_or_else(|| name.clone()),
            description: spec.description.clone().unwrap_or_default(),
            formats: spec.formats.clone(),
            manifest: self.manifest(),
            sources: self.inputs.sources(),
            tables: IndexMap::new(),
            shown: IndexMap::new(),
            figures: IndexMap::new(),
            parameters: IndexMap::new(),
            claims: Vec::new(),
            warnings: self.inputs.notes(),
            failures: Vec::new(),
            resumed,
        };
        if self.setting.model.is_some() {
            outcome.warnings.push("the campaign's own `model` was replaced from the command line".into());
        }
        for (name, definition) in &spec.figures {
            let figure = check_name("figure", name).and_then(|()| definition.value.build(&context));
            outcome.figures.insert(name.clone(), figure.map_err(|error| document.locate(error, definition.line))?);
        }
        context.outputs.iter().for_each(|(stage, output)| outcome.absorb(stage, output));
        for definition in &spec.claims {
            let claims = definition.value.judge(spec.paper.as_ref().unwrap_or(name), &context, &outcome.figures);
            outcome.claims.extend(claims.map_err(|error| document.locate(error, definition.line))?);
        }
        outcome.figures.retain(|_, figure| !figure.is_empty());
        if let Some(wanted) = &spec.tables {
            let unknown = |name: &String| document.locate(Error::unknown("table", name, outcome.tables.keys()), wanted.line);
            wanted.value.keys().find(|name| !outcome.tables.contains_key(*name)).map_or(Ok(()), |name| Err(unknown(name)))?;
            outcome.shown = wanted.value.clone();
        }
        outcome.tables.retain(|_, table| table.len() > 0);
        outcome.shown.retain(|name, _| outcome.tables.contains_key(name));
        Ok(outcome)
    }
}

/// The name of a stage's or a command's table or figure. Its main one has no `part`.
pub fn qualified(owner: &str, part: &str) -> String {
    if part.is_empty() { owner.to_owned() } else { format!("{owner}.{part}") }
}

impl Outcome {
    fn absorb(&mut self, stage: &str, output: &Output) {
        let qualified = |part: &str| qualified(stage, part);
        for (part, table) in &output.tables {
            self.tables.insert(qualified(part), table.clone());
            if ["", "summary", "groups"].contains(&part.as_str()) {
                self.shown.insert(qualified(part), qualified(part));
            }
        }
        let figures =
            output.figures.iter().map(|(part, figure)| (qualified(part), figure.clone().marked(output.lineage.reconstructed)));
        self.figures.extend(figures);
        self.parameters.extend(output.parameters.clone().map(|file| (stage.to_owned(), file)));
        self.warnings.extend(output.warnings.iter().map(|warning| format!("{stage}: {warning}")));
        self.failures.extend(output.failures.iter().map(|failure| format!("{stage}: {failure}")));
    }
}
