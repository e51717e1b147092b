//! The flags that several commands share.

use super::console::Console;
use crate::campaign::Setting;
use crate::campaign::parameter_file::ParameterFile;
use crate::campaign::predictor::Predictors;
use crate::data::fluids::{self, Fluids, Reader};
use crate::data::{Decimal, File, Reading, Sheet, components};
use crate::error::{Error, Result};
use crate::fluid::Library;
use crate::fluid::characterise::Recipe;
use crate::models::Parts;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub fn assignment(text: &str) -> Result<(String, String), String> {
    text.rsplit_once('=').map(|(name, value)| (name.trim().into(), value.trim().into())).ok_or("write it as NAME=VALUE".into())
}

pub fn number(text: &str) -> Result<f64, String> {
    text.parse().ok().filter(|value: &f64| value.is_finite()).ok_or(format!("`{text}` is not a number"))
}

pub fn numeric_assignment(text: &str) -> Result<(String, f64), String> {
    assignment(text).and_then(|(name, value)| Ok((name, number(&value)?)))
}

#[derive(clap::Args)]
#[command(next_help_heading = "Common options")]
pub struct Global {
    /// A preset; `waxfit models` lists them [default: polymorph]
    #[arg(long, global = true, value_name = "PRESET")]
    pub model: Option<String>,
    /// Set a model parameter; may be repeated
    #[arg(long, global = true, value_name = "NAME=VALUE", value_parser = numeric_assignment)]
    set: Vec<(String, f64)>,
    /// A parameter file that a fit wrote; predictions then carry 95 % intervals
    #[arg(long, global = true, value_name = "FILE")]
    params: Option<PathBuf>,
    /// The group to use, if that fit had several
    #[arg(long, global = true, value_name = "LABEL", requires = "params")]
    group: Option<String>,
    /// A table of components to add to the library; may be repeated
    #[arg(long, global = true, value_name = "FILE")]
    components: Vec<PathBuf>,
    /// Threads to use; results do not depend on it [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Print results as JSON
    #[arg(long, global = true)]
    pub json: bool,
    /// Show no progress and no warnings
    #[arg(long, short, global = true)]
    pub quiet: bool,
}

impl Global {
    pub fn library(&self) -> Result<Arc<Library>> {
        let mut library = Library::built_in();
        self.components.iter().try_for_each(|path| components::extend(Arc::make_mut(&mut library), &File::open(path)?))?;
        Ok(library)
    }

    fn parameter_file(&self, library: &Library) -> Result<ParameterFile> {
        let Some(path) = &self.params else {
            return Ok(ParameterFile::of(Parts { preset: self.model.clone(), ..Parts::default() }));
        };
        let mut file = ParameterFile::read(&File::open(path)?, library)?;
        if let Some((own, asked)) = file.model.preset.as_ref().zip(self.model.as_ref()).filter(|(own, asked)| own != asked) {
            return Err(Error::input(
                format!("the file holds parameters of `{own}`, and --model asks for `{asked}`"),
                "leave out --model",
            )
            .in_file(&path.display().to_string()));
        }
        file.model.preset = file.model.preset.or(self.model.clone());
        Ok(file)
    }

    pub fn predictors(&self, library: &Library) -> Result<Predictors> {
        let all = Predictors::new(&self.parameter_file(library)?, library)?;
        let chosen = self.group.as_ref().map_or(Ok(all.clone()), |label| all.only(label))?;
        chosen.with(&self.set.iter().map(|(name, value)| (name.as_str(), *value)).collect::<Vec<_>>(), library)
    }

    pub fn setting(&self) -> Result<Setting> {
        let (library, mut model) = (self.library()?, None);
        if !self.set.is_empty() || self.group.is_some() {
            model = Some(ParameterFile::of(self.predictors(&library)?.shared.model.to_parts()));
        } else if self.model.is_some() || self.params.is_some() {
            model = Some(self.predictors(&library).and_then(|_| self.parameter_file(&library))?);
        }
        let external = std::env::var_os("WAXFIT_EXTERNAL_DATA").filter(|folder| !folder.is_empty()).map(PathBuf::from);
        if let Some(folder) = external.as_ref().filter(|folder| !folder.is_dir()) {
            return Err(Error::input(
                format!("WAXFIT_EXTERNAL_DATA names {}, which is not a folder", folder.display()),
                "correct it, or unset it",
            ));
        }
        Ok(Setting { external, model, components: self.components.clone() })
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Reading tables")]
pub struct TableOptions {
    /// A workbook's sheet, by name or number
    #[arg(long)]
    sheet: Option<String>,
    /// Give a column another header, or `ignore` it; may be repeated
    #[arg(long = "column", value_name = "OLD=NEW", value_parser = assignment)]
    columns: Vec<(String, String)>,
    /// The decimal mark, where a number like 1,234 leaves it open
    #[arg(long)]
    decimal: Option<Decimal>,
    /// The text's encoding, such as windows-1251 [default: detected]
    #[arg(long)]
    encoding: Option<String>,
}

impl TableOptions {
    pub fn reading(&self) -> Reading {
        let Self { sheet, columns, decimal, encoding } = self;
        Reading {
            sheet: sheet.clone(),
            encoding: encoding.clone(),
            decimal: *decimal,
            columns: columns.iter().cloned().collect(),
            ..Reading::default()
        }
    }
}

#[derive(clap::Args)]
pub struct FluidOptions {
    #[command(flatten)]
    table: TableOptions,
    /// The unit of amounts whose headers give none
    #[arg(long, value_parser = ["mass_pct", "mass_fraction", "mole_pct", "mole_fraction"])]
    basis: Option<String>,
    /// The component that makes up the rest of each composition
    #[arg(long, value_name = "COMPONENT")]
    solvent: Option<String>,
    /// Mean molar mass of the whole oil, g/mol; what the analysis leaves out becomes a solvent that matches it
    #[arg(long, value_name = "G_MOL", help_heading = "Completing an analysis")]
    molar_mass: Option<f64>,
    /// The analysis covers only the n-paraffins, which are this mass % of the oil
    #[arg(long, value_name = "PCT", help_heading = "Completing an analysis")]
    paraffin_mass_pct: Option<f64>,
    /// Mass % of the oil that is aromatic solvent [default: 0]
    #[arg(long, value_name = "PCT", help_heading = "Completing an analysis")]
    aromatic_mass_pct: Option<f64>,
    /// Mass % of the oil in the heaviest member of a range such as n-C10..n-C32 [default: 0.05]
    #[arg(long, value_name = "PCT", help_heading = "Completing an analysis")]
    heaviest_mass_pct: Option<f64>,
    /// Extend the n-paraffins exponentially to this carbon number [default for a plus fraction: 80]
    #[arg(long, value_name = "CARBONS", help_heading = "Completing an analysis")]
    extend_to: Option<u32>,
    /// Share of n-paraffin in each carbon-number cut up to C20 [default: 0.15]
    #[arg(long, value_name = "SHARE", help_heading = "Completing an analysis")]
    paraffin_share: Option<f64>,
    /// Factor by which that share falls with each carbon above C20 [default: 0.9]
    #[arg(long, value_name = "FACTOR", help_heading = "Completing an analysis")]
    paraffin_decay: Option<f64>,
    /// The gas to recombine with: a fluid table, or one component such as methane
    #[arg(long, value_name = "FILE", help_heading = "Completing an analysis")]
    gas: Option<PathBuf>,
    /// Mole % of gas in the live oil
    #[arg(long, value_name = "PCT", help_heading = "Completing an analysis")]
    gas_mole_pct: Option<f64>,
    /// Gas-oil ratio, Sm³/Sm³
    #[arg(long, value_name = "RATIO", help_heading = "Completing an analysis")]
    gor: Option<f64>,
    /// Density of the dead oil at 15 °C, g/cm³, for --gor [default: estimated]
    #[arg(long, value_name = "G_CM3", help_heading = "Completing an analysis")]
    density: Option<f64>,
}

fn read_fluids(path: &Path, reader: Reader, console: &Console) -> Result<(Fluids, Sheet)> {
    let file = File::open(path)?;
    let sheet = Sheet::read(&file, reader.reading, &[])?;
    let fluids = fluids::read(&sheet, &file.stem(), reader)?;
    console.warnings(&sheet.take_notes());
    Ok((fluids, sheet))
}

impl FluidOptions {
    pub fn reading(&self) -> Reading {
        Reading { basis: self.basis.clone(), solvent: self.solvent.clone(), ..self.table.reading() }
    }

    fn recipe(&self) -> Recipe {
        let &Self {
            paraffin_mass_pct,
            aromatic_mass_pct,
            heaviest_mass_pct,
            extend_to,
            paraffin_share,
            paraffin_decay,
            gas_mole_pct,
            ..
        } = self;
        let (molar_mass_g_mol, gor_sm3_sm3, density_g_cm3) = (self.molar_mass, self.gor, self.density);
        Recipe {
            molar_mass_g_mol,
            paraffin_mass_pct,
            aromatic_mass_pct,
            heaviest_mass_pct,
            extend_to,
            paraffin_share,
            paraffin_decay,
            gas_mole_pct,
            gor_sm3_sm3,
            density_g_cm3,
        }
    }

    /// Whether any flag would complete an analysis.
    pub fn completes(&self) -> bool {
        self.gas.is_some() || self.recipe() != Recipe::default()
    }

    pub fn fluids(&self, path: &Path, reading: &Reading, library: &Library, console: &Console) -> Result<(Fluids, Sheet)> {
        let (recipe, plain) =
            (self.recipe(), Reader { library, reading: &Reading::default(), recipe: &Recipe::default(), gas: None });
        recipe.check()?;
        let gases = self.gas.as_ref().map(|path| match library.find(&path.to_string_lossy()).filter(|_| !path.exists()) {
            Some(gas) => Ok(Fluids::from([(
                gas.name.to_string(),
                Arc::new(crate::Fluid::new(vec![(gas, 1.0)], crate::fluid::Basis::Mole)?),
            )])),
            None => read_fluids(path, plain, console).map(|read| read.0),
        });
        let gases = gases.transpose()?;
        read_fluids(
            path,
            Reader { library, reading, recipe: &recipe, gas: gases.as_ref().map(fluids::only).transpose()? },
            console,
        )
    }
}
