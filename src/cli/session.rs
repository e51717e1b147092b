//! The model and the components that the common flags name, and the files that a command writes.

use super::console::Console;
use super::options::Global;
use crate::campaign::setting::{Setting, external_folder};
use crate::campaign::spec::Format;
use crate::data::File;
use crate::error::{Error, Result};
use crate::fluid::Fluid;
use crate::load::Loader;
use crate::measurement::recipe;
use crate::models::{presets, sample};
use crate::present::output::Output;
use crate::report::bundle;
use crate::report::writer::{Entry, Writer};
use crate::study::parameter_file::ParameterFile;
use crate::study::predictors::Predictors;
use std::path::Path;

pub struct Session {
    pub loader: Loader,
    pub model: Predictors,
    components: Vec<File>,
}

impl Global {
    pub fn session(&self) -> Result<Session> {
        let components = self
            .components
            .iter()
            .map(|path| File::open(path))
            .collect::<Result<Vec<_>>>()?;
        let loader = Loader::with_components(&components)?;
        let mut model = Predictors::new(&self.parameter_file(&loader)?, &loader.library)?;
        if let Some(label) = &self.group {
            model = model.only(label)?;
        }
        let values: Vec<(&str, f64)> = self
            .set
            .iter()
            .map(|(name, value)| (name.as_str(), *value))
            .collect();
        let model = model.with(&values, &loader.library)?;
        loader.expect(model.oil.clone());
        Ok(Session {
            loader,
            model,
            components,
        })
    }

    fn parameter_file(&self, loader: &Loader) -> Result<ParameterFile> {
        let Some(path) = &self.params else {
            return Ok(ParameterFile::of_preset(self.model.as_deref()));
        };
        let mut file = loader.parameter_file(&File::open(path)?)?;
        if let Some((own, asked)) = file.model.preset.as_ref().zip(self.model.as_ref())
            && presets::named(own)?.name != presets::named(asked)?.name
        {
            let cause =
                format!("the file holds parameters of `{own}`, and --model asks for `{asked}`");
            return Err(
                Error::input(cause, "leave out --model").in_file(&path.display().to_string())
            );
        }
        file.model.preset = file.model.preset.or(self.model.clone());
        Ok(file)
    }

    /// The flags that choose a model, with whether each is given.
    fn model_flags(&self) -> [(&'static str, bool); 3] {
        [
            ("--model", self.model.is_some()),
            ("--set", !self.set.is_empty()),
            ("--params", self.params.is_some()),
        ]
    }

    /// For a command that has no model, or uses only some of its flags.
    pub fn refuse_model(&self, used: &[&str]) -> Result<()> {
        let mut flags = self
            .model_flags()
            .into_iter()
            .chain([("--components", !self.components.is_empty())]);
        match flags.find(|(flag, is_given)| *is_given && !used.contains(flag)) {
            Some((flag, _)) => Err(Error::input(
                format!("{flag} has no effect on this command"),
                "leave it out",
            )),
            None => Ok(()),
        }
    }

    /// Refuses a value that was set for something which none of the fluids has.
    pub fn check_values<'a>(
        &self,
        session: &Session,
        fluids: impl Iterator<Item = &'a Fluid> + Clone,
    ) -> Result<()> {
        for (name, _) in &self.set {
            let (key, declared) = session
                .model
                .shared
                .model
                .key(name, &session.loader.library)?;
            let has_components = |fluid: &Fluid| {
                key.components
                    .iter()
                    .all(|own| fluid.position(own).is_some())
            };
            let lacking = if !fluids.clone().any(has_components) {
                "those components"
            } else if sample::is_of_recipe(key.name)
                && fluids
                    .clone()
                    .all(|fluid| recipe::belief(declared, fluid).is_none())
            {
                "what it describes"
            } else {
                continue;
            };
            return Err(Error::input(
                format!("--set {name} has no effect, since no fluid has {lacking}"),
                "leave it out",
            ));
        }
        Ok(())
    }

    pub fn setting(&self, session: &Session) -> Result<Setting> {
        let names_model = self.model_flags().iter().any(|(_, is_given)| *is_given);
        Ok(Setting {
            external: external_folder()?,
            model: names_model.then(|| session.model.to_file()),
            components: session.components.clone(),
            read: session.loader.paths(),
            units: self.units,
        })
    }
}

/// The folder for one command's tables and figures.
pub struct Out<'a> {
    folder: &'a Path,
    command: &'static str,
    writer: Writer,
}

impl<'a> Out<'a> {
    /// Once all is read, and before any work.
    pub fn claim(folder: &'a Path, command: &'static str, loader: &Loader) -> Result<Self> {
        let writer = Writer::reading(loader.paths());
        writer.check_folder(folder, |name| bundle::may_write(name, &[command]))?;
        Ok(Self {
            folder,
            command,
            writer,
        })
    }

    pub fn write(&self, output: &Output, formats: &[Format], console: &Console) -> Result<()> {
        let files = bundle::command_files(self.command, output, console.units, formats)?;
        console.notices(
            &self
                .writer
                .write(Entry::all(self.folder, Some(self.command), files))?,
        );
        let written = self.folder.join(format!("{}.*", self.command));
        console.note(&format!(
            "wrote the tables and figures to {}",
            written.display()
        ));
        Ok(())
    }
}
