//! A pipeline simulator's wax table. Temperatures are in K, pressures in MPa, and the rest in the file's own units.

use super::table::Table;
use crate::fluid::units::ZERO_CELSIUS;

#[derive(Debug, Clone)]
pub struct WaxComponent {
    pub name: String,
    /// g/mol.
    pub molar_mass: f64,
    /// Of the liquid, kg/m³.
    pub density: f64,
    /// J/kg.
    pub heat_of_melting: f64,
    /// Its mole fraction of the whole feed.
    pub feed: f64,
}

/// The moles of the phases, in a mole of feed. A file does not list them.
#[derive(Debug, Clone)]
pub struct Amounts {
    /// Of the phase whose concentrations a record gives. Nothing if they are of the feed.
    pub liquid: Option<f64>,
    /// Of each component in the wax.
    pub solids: Vec<f64>,
}

impl Amounts {
    pub fn solid(&self) -> f64 {
        self.solids.iter().sum()
    }

    /// Grams in a mole of feed.
    pub fn solid_mass(&self, components: &[WaxComponent]) -> f64 {
        let each = self.solids.iter().zip(components);
        each.map(|(moles, own)| moles * own.molar_mass).sum()
    }
}

/// One temperature and pressure.
#[derive(Debug, Clone)]
pub struct Record {
    /// Each component's mole fraction in the liquid.
    pub dissolved: Vec<f64>,
    /// Nothing if a file's record does not determine them.
    pub amounts: Option<Amounts>,
    /// The wax's, or the liquid's where there is no wax.
    pub density: f64,
    pub gas_molar_mass: f64,
    pub liquid_molar_mass: f64,
    pub wax_molar_mass: f64,
    pub enthalpy: f64,
    pub heat_capacity: f64,
    pub conductivity: f64,
}

impl Record {
    /// Of paraffin wax, W/(m K): Incropera and DeWitt, Fundamentals of Heat and Mass Transfer, Table A.3.
    pub const CONDUCTIVITY: f64 = 0.24;

    /// The headers of [`Self::properties`].
    pub const PROPERTIES: [&str; 7] = [
        "density_kg_m3",
        "gas_molar_mass_g_mol",
        "liquid_molar_mass_g_mol",
        "wax_molar_mass_g_mol",
        "wax_enthalpy_J_kg",
        "wax_heat_capacity_J_kg_K",
        "conductivity_W_m_K",
    ];

    /// In the order of the file.
    pub fn properties(&self) -> [f64; 7] {
        [
            self.density,
            self.gas_molar_mass,
            self.liquid_molar_mass,
            self.wax_molar_mass,
            self.enthalpy,
            self.heat_capacity,
            self.conductivity,
        ]
    }
}

#[derive(Debug, Clone)]
pub struct WaxTable {
    pub name: String,
    /// What it was made from, a line each.
    pub remarks: Vec<String>,
    pub components: Vec<WaxComponent>,
    pub pressures: Vec<f64>,
    pub cloud_points: Vec<f64>,
    pub temperatures: Vec<f64>,
    /// For each pressure, one for each temperature.
    pub records: Vec<Vec<Record>>,
}

impl WaxTable {
    /// A row for each state.
    pub fn grid(&self) -> Table {
        let states = || {
            self.records
                .iter()
                .enumerate()
                .flat_map(|(isobar, records)| {
                    self.temperatures
                        .iter()
                        .zip(records)
                        .map(move |(&temperature, record)| (isobar, temperature, record))
                })
        };
        let mut table = Table::new(states().count());
        table.fill("P_MPa", states().map(|(isobar, ..)| self.pressures[isobar]));
        table.fill("T_K", states().map(|(_, temperature, _)| temperature));
        table.fill(
            "T_C",
            states().map(|(_, temperature, _)| temperature - ZERO_CELSIUS),
        );
        table.fill(
            "cloud_point_C",
            states().map(|(isobar, ..)| self.cloud_points[isobar] - ZERO_CELSIUS),
        );
        let amounts = || states().map(|(.., record)| record.amounts.as_ref());
        table.fill(
            "solid_mole_pct",
            amounts().map(|own| own.map(|own| 100.0 * own.solid())),
        );
        for (k, name) in Record::PROPERTIES.into_iter().enumerate() {
            table.fill(name, states().map(|(.., record)| record.properties()[k]));
        }
        for (k, component) in self.components.iter().enumerate() {
            table.fill(
                &format!("dissolved_{}", component.name),
                states().map(|(.., record)| record.dissolved[k]),
            );
        }
        table.fill(
            "liquid_mole_pct",
            amounts().map(|own| Some(100.0 * own?.liquid?)),
        );
        table
    }
}
