//! Peng-Robinson for liquid and vapour, as in Sansot et al., AIChE J. 51 (2005) 2089,
//! doi:10.1002/aic.10434. The volume shift is the same in every fluid phase and cancels there;
//! what is left of it acts on the solid, in [`Pure::compression`](super::cubic::Pure::compression).

use super::cubic::{Cubic, Pure, Root};
use crate::error::Failure;
use crate::fluid::{Component, Family};
use crate::math::{Scalar, Square};
use crate::models::activity::{Activity, Built, Context, Density, missing};
use crate::models::parameters::{Declared, Scope, Values};

pub const KIJ: Declared = Declared::optional(
    "kij",
    Scope::Pair,
    (-0.5, 0.9),
    "",
    "binary interaction; replaces the built-in value",
);
pub const PARAMETERS: &[&Declared] = &[&KIJ];

/// kij of N2, CO2 and H2S with hydrocarbons of 1, 2, ... 7 and more carbons, from the ChemSep
/// table in the `thermo` package. The last is decane's; a gap takes the next heavier value.
const WITH_HYDROCARBONS: [(&str, [f64; 8]); 3] = [
    (
        "nitrogen",
        [0.0289, 0.0533, 0.0878, 0.0711, 0.1, 0.1496, 0.1441, 0.1122],
    ),
    (
        "carbon dioxide",
        [0.0978, 0.13, 0.1315, 0.1352, 0.1252, 0.11, 0.1, 0.1141],
    ),
    (
        "hydrogen sulfide",
        [0.0952, 0.0952, 0.0878, 0.063, 0.063, 0.0333, 0.0333, 0.0333],
    ),
];
const BETWEEN_GASES: [(&str, &str, f64); 3] = [
    ("nitrogen", "carbon dioxide", -0.0122),
    ("nitrogen", "hydrogen sulfide", 0.1652),
    ("hydrogen sulfide", "carbon dioxide", 0.0967),
];

/// The built-in kij. Zero between hydrocarbons other than methane is the model's own assumption. The gases' values are
/// for hydrocarbons alone.
pub fn built_in_kij(a: &Component, b: &Component) -> Option<f64> {
    let (light, heavy) = if a.molar_mass < b.molar_mass {
        (a, b)
    } else {
        (b, a)
    };
    let with_hydrocarbon = |gas: &Component, other: &Component| {
        let row = WITH_HYDROCARBONS.iter().find(|row| row.0 == &*gas.name)?;
        Some(row.1[(other.carbons.round() as usize).clamp(1, 8) - 1])
    };
    let has_correlation =
        |own: &Component| own.family == Family::Inorganic || own.chain() == Some(1);
    if [a, b].iter().any(|own| own.family == Family::Other)
        && (has_correlation(a) || has_correlation(b))
    {
        return None;
    }
    match (
        light.family == Family::Inorganic,
        heavy.family == Family::Inorganic,
    ) {
        (true, true) => BETWEEN_GASES
            .iter()
            .find(|row| (row.0, row.1) == (&*light.name, &*heavy.name))
            .map(|row| row.2),
        (true, false) => with_hydrocarbon(light, heavy),
        (false, true) => with_hydrocarbon(heavy, light),
        (false, false) if light.chain() == Some(1) => Some(0.0289 + 1.633e-4 * heavy.molar_mass),
        (false, false) => Some(0.0),
    }
}

pub fn kij<D: Scalar>(values: &Values<D>, a: &Component, b: &Component) -> Result<D, Failure> {
    values
        .symmetric(&KIJ, a, b)
        .or_else(|| built_in_kij(a, b).map(D::of))
        .ok_or_else(|| missing(&KIJ, a, b))
}

struct PengRobinson<D> {
    cubic: Cubic<D>,
    /// 1 − kij.
    affinity: Square<D>,
    pure_liquid: Vec<D>,
}

pub fn build<D: Scalar>(context: &Context<D>) -> Built<D> {
    let components = context.components;
    let mut affinity = Square::zeros(components.len());
    for (i, a) in components.iter().enumerate() {
        affinity[(i, i)] = D::of(1.0);
        for (j, b) in components[..i].iter().enumerate() {
            affinity[(i, j)] = -kij(&context.values, a, b)? + 1.0;
            affinity[(j, i)] = affinity[(i, j)];
        }
    }
    let pure_liquid = vec![D::of(0.0); components.len()];
    Ok(Box::new(PengRobinson {
        cubic: Cubic::new(
            components
                .iter()
                .map(|component| Pure::new(component.critical))
                .collect(),
            Square::zeros(components.len()),
        ),
        affinity,
        pure_liquid,
    }))
}

impl<D: Scalar> Activity<D> for PengRobinson<D> {
    fn set_conditions(&mut self, temperature: D, pressure: f64) {
        self.cubic.set_conditions(temperature, pressure);
        let Cubic {
            pure,
            root_a,
            attraction,
            ..
        } = &mut self.cubic;
        for (i, pure) in pure.iter().enumerate() {
            self.pure_liquid[i] = pure.ln_phi(temperature, pressure);
            for ((a, &other), &affinity) in attraction
                .row_mut(i)
                .iter_mut()
                .zip(&*root_a)
                .zip(self.affinity.row(i))
            {
                *a = root_a[i] * other * affinity;
            }
        }
    }

    fn ln_gamma(&mut self, x: &[f64], out: &mut [D]) {
        out.iter_mut()
            .zip(&self.pure_liquid)
            .for_each(|(out, &pure)| *out = -pure);
        self.cubic.add_ln_phi(x, Root::Stable, 1.0, out);
    }

    fn curvature(&mut self, x: &[f64], rows: &[usize], out: &mut Square) {
        self.cubic.add_curvature(x, Root::Stable, 1.0, rows, out);
    }

    /// Even without a gas, the equation can split long chains from a light solvent.
    fn can_split(&self, _: f64, _: f64) -> bool {
        true
    }

    fn density(&mut self, x: &[f64]) -> Option<Density> {
        Some(self.cubic.density(x))
    }
}
