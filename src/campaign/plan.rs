//! Finds, checks and runs campaigns.

use super::context::Context;
use super::home::Home;
use super::inputs::Inputs;
use super::outcome::{Manifest, Outcome};
use super::setting::Setting;
use super::stages::Stage;
use super::templates::Template;
use super::{resume, spec};
use crate::data::yaml::{Document, VERSION};
use crate::data::{File, files};
use crate::error::{Error, Kind, Notice, Result};
use crate::fit::{Progress, Silent};
use crate::present::output::Output;
use indexmap::IndexMap;
use std::path::{Path, PathBuf};

/// A hash of waxfit's source code.
const PROGRAM: &str = env!("WAXFIT_PROGRAM");

pub struct Campaign {
    pub name: String,
    pub spec: spec::Spec,
    pub home: Home,
}

/// A campaign that has passed its checks, with its data loaded.
pub struct Plan<'a> {
    campaign: &'a Campaign,
    inputs: Inputs<'a>,
    setting: &'a Setting,
}

/// Names become files and folders, so they hold nothing that could lead elsewhere.
fn check_name(what: &str, name: &str) -> Result<()> {
    let plain = name
        .chars()
        .all(|c| c.is_alphanumeric() || c == '_' || c == '-')
        && (1..=80).contains(&name.len());
    if plain && !name.starts_with('-') {
        return Ok(());
    }
    Err(Error::input(
        format!(
            "`{}` cannot be the name of a {what}",
            crate::error::shorten(name)
        ),
        "use up to 80 letters, digits, `_` and `-`",
    ))
}

fn run_stage(context: &Context, name: &str, stage: &Stage) -> Result<Output> {
    check_name("stage", name)?;
    if context.is_taken(name) {
        return Err(Error::input(
            format!("stage {name} has the name of a dataset, a preset or another stage"),
            "rename it",
        ));
    }
    let output = stage.run(context)?;
    context.progress.check()?;
    Ok(Output {
        lineage: context.take_lineage(),
        ..output
    })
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
            let mut found = if path.exists() {
                Vec::new()
            } else {
                files::shipped(path)
            };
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
                match campaigns
                    .iter()
                    .find(|other| other.name.to_lowercase() == campaign.name.to_lowercase())
                {
                    None => campaigns.push(campaign),
                    Some(other) if other.file() == campaign.file() => {}
                    Some(other) => {
                        let cause = format!(
                            "the name `{}` is also that of {}",
                            campaign.name,
                            other.file()
                        );
                        return Err(campaign
                            .home
                            .locate(Error::input(cause, "give each campaign its own `name`"), 1));
                    }
                }
            }
        }
        Ok(campaigns)
    }

    fn read(file: &File) -> Result<Self> {
        let home = Home::beside(file)?;
        let spec: spec::Spec = home.document.parse()?;
        let from_file = || {
            file.stem()
                .chars()
                .take(40)
                .map(|c| {
                    if c.is_alphanumeric() || c == '-' {
                        c
                    } else {
                        '_'
                    }
                })
                .collect()
        };
        let name = spec.name.clone().unwrap_or_else(from_file);
        check_name("campaign", &name).map_err(|error| home.locate(error, 1))?;
        Ok(Self { name, spec, home })
    }

    /// A campaign that a program wrote, with the files that it holds. The user never saw the text, so no error names a line.
    pub fn in_memory(text: String, files: IndexMap<String, File>) -> Result<Self> {
        const NAME: &str = "campaign";
        let document = Document {
            name: NAME.into(),
            text,
        };
        let spec: spec::Spec = document
            .parse()
            .map_err(|error| document.without_place(error))?;
        let name = spec.name.clone().unwrap_or_else(|| NAME.into());
        check_name("campaign", &name)?;
        let home = Home::in_memory(document, files);
        Ok(Self { name, spec, home })
    }

    pub fn file(&self) -> &str {
        &self.home.document.name
    }

    /// Loads the data and runs every stage on no rows, which finds mistakes without computing.
    pub fn plan<'a>(&'a self, setting: &'a Setting) -> Result<Plan<'a>> {
        let plan = Plan {
            campaign: self,
            inputs: Inputs::new(&self.spec, &self.home, setting)?,
            setting,
        };
        plan.execute(true, None, &Silent)?;
        plan.inputs.check_unused()?;
        Ok(plan)
    }
}

impl Plan<'_> {
    pub fn name(&self) -> &str {
        &self.campaign.name
    }

    pub fn notices(&self) -> Vec<Notice> {
        self.inputs.loader.all_notices()
    }

    /// What each absent file should hold, by its name.
    pub fn absent(&self) -> Result<IndexMap<String, Template>> {
        self.inputs.absent()
    }

    /// The files on disk that it reads.
    pub fn paths(&self) -> Vec<PathBuf> {
        let own = self.campaign.home.path().map(PathBuf::from);
        [
            self.inputs.loader.paths(),
            self.setting.read.clone(),
            own.into_iter().collect(),
        ]
        .concat()
    }

    /// The stages and figures, after which its files are named.
    pub fn owners(&self) -> Vec<&str> {
        let spec = &self.campaign.spec;
        spec.stages
            .keys()
            .chain(spec.figures.keys())
            .map(String::as_str)
            .collect()
    }

    /// Finished stages are kept in `checkpoints`, and taken from there if nothing has changed.
    pub fn run(&self, checkpoints: Option<&Path>, progress: &dyn Progress) -> Result<Outcome> {
        self.execute(false, checkpoints, progress)
    }

    /// Those of the absent files, and of the others that the campaign describes.
    fn templates(&self) -> Result<IndexMap<String, Template>> {
        let stated = self
            .campaign
            .spec
            .templates
            .iter()
            .map(|(file, template)| (file.clone(), template.value.clone()));
        Ok(stated.chain(self.absent()?).collect())
    }

    fn units(&self) -> crate::present::units::Units {
        self.setting.units.unwrap_or(self.campaign.spec.units)
    }

    fn manifest(&self) -> Manifest {
        let model = self
            .setting
            .model
            .as_ref()
            .and_then(|model| serde_json::to_string(model).ok());
        Manifest {
            version: VERSION,
            waxfit: env!("CARGO_PKG_VERSION").into(),
            program_sha256: PROGRAM.into(),
            campaign: self.campaign.file().replace('\\', "/"),
            campaign_sha256: files::sha256(
                (self.campaign.home.document.text.clone() + &model.unwrap_or_default()).as_bytes(),
            ),
            seed: self.campaign.spec.seed,
            inputs: self.inputs.hashes(),
            external_data: self.setting.external.is_some(),
        }
    }

    fn context<'a>(&'a self, dry: bool, progress: &'a dyn Progress) -> Result<Context<'a>> {
        let Campaign { spec, home, .. } = self.campaign;
        let mut context = Context::new(&self.inputs, spec.seed, dry, progress);
        context.units = self.units();
        if let Some(model) = &spec.model {
            let file = context.parameter_file(Some(&model.value));
            file.and_then(|file| context.use_model(file))
                .map_err(|error| home.locate(error, model.line))?;
        }
        self.setting
            .model
            .clone()
            .map_or(Ok(()), |model| context.use_model(model))?;
        Ok(context)
    }

    fn execute(
        &self,
        dry: bool,
        checkpoints: Option<&Path>,
        progress: &dyn Progress,
    ) -> Result<Outcome> {
        let Campaign { name, spec, home } = self.campaign;
        let mut context = self.context(dry, progress)?;
        let checkpoints = checkpoints
            .map(|folder| resume::Checkpoints::new(folder, &self.manifest(), self.units()));
        let (tick, mut resumed) = (progress.task(name, spec.stages.len()), Vec::new());
        for (stage, definition) in &spec.stages {
            let saved = checkpoints
                .as_ref()
                .and_then(|checkpoints| checkpoints.load(stage));
            resumed.extend(saved.is_some().then(|| stage.clone()));
            let output = match saved {
                Some(output) => output,
                None => {
                    let output = run_stage(&context, stage, &definition.value)
                        .map_err(|error| home.locate(error, definition.line))?;
                    checkpoints
                        .iter()
                        .try_for_each(|checkpoints| checkpoints.save(stage, &output))?;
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
            summary: spec.summary.clone().unwrap_or_default(),
            findings: Vec::new(),
            units: self.units(),
            reworded: IndexMap::new(),
            formats: spec.formats.clone(),
            manifest: self.manifest(),
            sources: self.inputs.loader.sources(),
            tables: IndexMap::new(),
            shown: IndexMap::new(),
            figures: IndexMap::new(),
            parameters: IndexMap::new(),
            claims: Vec::new(),
            templates: self.templates()?,
            warnings: self.inputs.loader.notices(),
            failures: Vec::new(),
            resumed,
        };
        if self.setting.model.is_some() {
            outcome.warnings.push(
                Kind::Run.says("the campaign's own `model` was replaced from the command line"),
            );
        }
        for (name, definition) in &spec.figures {
            let figure = check_name("figure", name).and_then(|()| definition.value.build(&context));
            outcome.figures.insert(
                name.clone(),
                figure.map_err(|error| home.locate(error, definition.line))?,
            );
        }
        context
            .outputs
            .iter()
            .for_each(|(stage, output)| outcome.absorb(stage, output));
        for definition in &spec.claims {
            let claims = definition.value.judge(
                spec.paper.as_ref().unwrap_or(name),
                &context,
                &outcome.figures,
            );
            outcome
                .claims
                .extend(claims.map_err(|error| home.locate(error, definition.line))?);
        }
        super::figure_spec::finish(&mut outcome, spec.figure_size);
        outcome.figures.retain(|_, figure| !figure.is_empty());
        if let Some(wanted) = &spec.tables {
            let unknown = |name: &String| {
                home.locate(
                    Error::unknown("table", name, outcome.tables.keys()),
                    wanted.line,
                )
            };
            wanted
                .value
                .keys()
                .find(|name| !outcome.tables.contains_key(*name))
                .map_or(Ok(()), |name| Err(unknown(name)))?;
            outcome.shown = wanted.value.clone();
        }
        outcome.tables.retain(|_, table| table.len() > 0);
        outcome
            .shown
            .retain(|name, _| outcome.tables.contains_key(name));
        Ok(outcome)
    }
}
