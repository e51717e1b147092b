//! Fluids: from tables, from a tuned oil's file, or written out in a campaign.

use super::usage::Usage;
use super::{Loader, Options};
use crate::data::fluids::{self, Fluids, Reader};
use crate::data::{File, Purpose, Reading};
use crate::error::{Choice, Error, Kind, Result, Role, message};
use crate::fluid::analysis::{Analysis, Part};
use crate::fluid::characterise::Origin;
use crate::fluid::recipe::Recipe;
use crate::fluid::{Basis, Component, Fluid, Library};
use crate::study::parameter_file::ParameterFile;
use crate::study::predictors::{Predictors, TunedOil};
use indexmap::IndexMap;
use std::path::Path;
use std::sync::Arc;

impl Loader {
    /// `written` are fluids that are complete already, and come first.
    pub fn fluids(&self, written: Fluids, files: &[File], options: &Options) -> Result<Fluids> {
        let mut usage = Usage::default();
        let mut all = self.read_fluids(written, files, &options.reading, options, &mut usage)?;
        usage.close(&options.reading, self)?;
        all = choose(all, &options.chosen).map_err(|error| {
            files
                .last()
                .into_iter()
                .fold(error, |error, file| error.in_file(&file.name))
        })?;
        if let Some(rows) = options.kept(&fluids::describe(&all))? {
            all = fluids::take(&all, &rows);
        }
        Ok(all)
    }

    /// A composition that is written out is whole, so only its gas is added.
    pub fn mixture(
        &self,
        amounts: &IndexMap<String, f64>,
        basis: Basis,
        options: &Options,
    ) -> Result<Fluid> {
        let part =
            |(name, &amount): (&String, &f64)| Ok((Part::Known(self.library.get(name)?), amount));
        let analysis = Analysis {
            parts: amounts.iter().map(part).collect::<Result<_>>()?,
            basis,
            bulk_density: None,
        };
        options.recipe.check()?;
        let Recipe {
            gas_mole_pct,
            gor_sm3_sm3,
            gor_scf_bbl,
            density_g_cm3,
            api_gravity,
            ..
        } = options.recipe;
        Origin {
            recipe: Recipe {
                gas_mole_pct,
                gor_sm3_sm3,
                gor_scf_bbl,
                density_g_cm3,
                api_gravity,
                ..Recipe::default()
            },
            gas: options.gas.clone(),
            ..Origin::of(analysis, self.library.clone())
        }
        .into_fluid()
    }

    /// The gas in a file, or else the component of that name.
    pub fn gas(&self, name: &Path) -> Result<Fluid> {
        match self.library.find(&name.to_string_lossy()) {
            Some(gas) if !name.exists() => Fluid::new(vec![(gas, 1.0)], Basis::Mole),
            _ => {
                let gases = self.fluids(Fluids::new(), &[File::open(name)?], &Options::default());
                gases
                    .and_then(|gases| fluids::only(&gases).cloned())
                    .map_err(|error| error.recast(Role::Accessory))
            }
        }
    }

    pub(super) fn read_fluids(
        &self,
        mut all: Fluids,
        files: &[File],
        reading: &Reading,
        options: &Options,
        usage: &mut Usage,
    ) -> Result<Fluids> {
        options.recipe.check()?;
        for file in files {
            self.record(file);
            self.cite(file)?;
            let own = if ParameterFile::is_in(file) {
                usage.pass_over(file, reading, "a tuned oil's file is not a table");
                self.tuned_oil(file, options)?
            } else {
                self.fluid_table(file, reading, options, usage)?
            };
            for (name, fluid) in own {
                if all.insert(name.clone(), fluid).is_some() {
                    return Err(Error::input(
                        format!("two fluids are called `{name}`"),
                        "rename one",
                    )
                    .in_file(&file.name));
                }
            }
        }
        check_recipe(&all, &options.recipe).map_err(|error| {
            files
                .iter()
                .fold(error, |error, file| error.in_file(&file.name))
        })?;
        Ok(all)
    }

    fn tuned_oil(&self, file: &File, options: &Options) -> Result<Fluids> {
        let predictors = Predictors::new(&self.parameter_file(file)?, &self.library)?;
        let Some(oil) = predictors.oil.clone() else {
            let fix = message![
                "give the analysis as the fluid, and this file as the model with ",
                Choice::ParameterFile,
                "; or tune the oil again"
            ];
            return Err(
                Error::input("this parameter file holds a model, but no oil", fix)
                    .in_file(&file.name),
            );
        };
        let origin = Origin {
            recipe: options.recipe.clone(),
            gas: options.gas.clone(),
            tuning: Some(Arc::new(predictors)),
            ..oil.origin.clone()
        }
        .with_recipe_of(&oil.origin);
        self.notify(
            origin
                .notices()
                .into_iter()
                .map(|notice| notice.within(&file.name)),
        );
        let fluid = origin
            .into_fluid()
            .map_err(|error| error.in_file(&file.name))?;
        let is_redefined = |own: &&Arc<Component>| {
            let now = self.library.find(&own.name);
            now.as_ref().is_some_and(|now| now != *own)
                && now != Library::built_in().find(&own.name)
        };
        self.notify(fluid.components.iter().filter(is_redefined).map(|own| {
            let said = format!(
                "{} has the constants that the oil was tuned with, and not those given now",
                own.name
            );
            Kind::Mismatch.says(said).within(&file.name)
        }));
        Ok([(oil.record.name.clone(), Arc::new(fluid))].into())
    }

    /// The oil that the run's model was tuned on is read with the recipe that it was tuned with.
    fn fluid_table(
        &self,
        file: &File,
        reading: &Reading,
        options: &Options,
        usage: &mut Usage,
    ) -> Result<Fluids> {
        let read = |recipe: &Recipe, gas: Option<&Fluid>, usage: &mut Usage| {
            let reader = Reader {
                library: &self.library,
                reading,
                recipe,
                gas,
                stock_tank: None,
            };
            usage.read((file, reading, Purpose::Fluids), &[], &[], |sheet| {
                fluids::read(sheet, &file.stem(), reader)
            })
        };
        let tuned_oil = self.expected();
        let Some(TunedOil { origin: tuned, .. }) = tuned_oil.as_deref() else {
            return read(&options.recipe, options.gas.as_ref(), usage);
        };
        let recipe = options.recipe.or(&tuned.recipe);
        let gas = options.gas.as_ref().or(tuned.gas.as_ref());
        let mut own = read(&recipe, gas, &mut Usage::default()).unwrap_or_default();
        let count = own.len();
        own.retain(|_, fluid| tuned.is_analysis_of(fluid, tuned.edition));
        let are_chosen =
            !options.chosen.is_empty() && options.chosen.iter().all(|name| own.contains_key(name));
        if count > 0 && own.len() == count || are_chosen {
            return read(&recipe, gas, usage);
        }
        let mut all = read(&options.recipe, options.gas.as_ref(), usage)?;
        all.extend(own);
        Ok(all)
    }
}

pub(super) fn choose(all: Fluids, chosen: &[String]) -> Result<Fluids> {
    if chosen.is_empty() {
        return Ok(all);
    }
    let row = |name: &String| {
        all.get_index_of(name)
            .ok_or_else(|| Error::unknown("fluid", name, all.keys()))
    };
    Ok(fluids::take(
        &all,
        &chosen.iter().map(row).collect::<Result<Vec<_>>>()?,
    ))
}

/// Refuses a choice of the recipe that does nothing to any of the fluids.
fn check_recipe(fluids: &Fluids, recipe: &Recipe) -> Result<()> {
    for choice in recipe.choices() {
        let why_idle = |fluid: &Arc<Fluid>| {
            let origin = fluid.origin();
            if !origin.recipe.choices().contains(&choice) {
                return Some("the fluid is written out in full");
            }
            origin
                .unused()
                .find(|(own, _)| *own == choice)
                .map(|(_, why)| why)
        };
        let reasons: Option<Vec<&str>> = fluids.values().map(why_idle).collect();
        if let Some(why) = reasons.as_ref().and_then(|reasons| reasons.first()) {
            return Err(Error::idle(choice, why));
        }
    }
    Ok(())
}
