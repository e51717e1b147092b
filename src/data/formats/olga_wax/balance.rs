//! The amounts of liquid and wax, which a file gives only through its concentrations.
//!
//! With z in the feed, x in the liquid and L moles of liquid, the solid is z − L x. Its molar mass must be the record's.

use crate::data::wax_table::{Amounts, Record, WaxComponent, WaxTable};
use crate::error::{Kind, Notice};

/// A record balances if its wax's molar mass is met within this share.
const BALANCED: f64 = 0.01;
/// Concentrations have six digits or more, so they leave this share of the wax components' moles open.
const ROUNDING: f64 = 2e-6;
/// A liquid that holds less than this of anything but wax components cannot be measured by the rest.
const LEAST_SOLVENT: f64 = 1e-3;
/// A table counts its concentrations in the feed if it balances this many times better so.
const CLEARLY_BETTER: f64 = 10.0;

struct Balance<'a> {
    components: &'a [WaxComponent],
    record: &'a Record,
}

impl Balance<'_> {
    fn pairs(&self) -> impl Iterator<Item = (&WaxComponent, f64)> {
        let dissolved = self.record.dissolved.iter().copied();
        self.components.iter().zip(dissolved)
    }

    fn feed(&self) -> f64 {
        self.components.iter().map(|own| own.feed).sum()
    }

    fn dissolved(&self) -> f64 {
        self.record.dissolved.iter().sum()
    }

    /// Without wax, a record repeats the liquid's molar mass. So does one that is all wax, but nothing is dissolved there.
    fn has_wax(&self) -> bool {
        let wax = self.record.wax_molar_mass;
        wax > 0.0 && (wax != self.record.liquid_molar_mass || self.dissolved() == 0.0)
    }

    /// The chains before `first_solid` have none of their moles in the wax.
    fn with_liquid(&self, liquid: f64, first_solid: usize) -> Amounts {
        let has_wax = self.has_wax();
        let solid = |(k, (own, x)): (usize, (&WaxComponent, f64))| {
            if has_wax && k >= first_solid {
                (own.feed - liquid * x).max(0.0)
            } else {
                0.0
            }
        };
        Amounts {
            liquid: Some(liquid),
            solids: self.pairs().enumerate().map(solid).collect(),
        }
    }

    /// The L that gives z − L x the molar mass of the wax.
    fn liquid_by_molar_mass(&self) -> f64 {
        let excess = |own: &WaxComponent| own.molar_mass - self.record.wax_molar_mass;
        self.pairs()
            .map(|(own, _)| own.feed * excess(own))
            .sum::<f64>()
            / self.pairs().map(|(own, x)| x * excess(own)).sum::<f64>()
    }

    /// All that is no wax component is in the liquid. If there is next to none, the wax's molar mass gives the amounts.
    fn without_gas(&self) -> Amounts {
        let solvent = 1.0 - self.dissolved();
        let liquid = if solvent >= LEAST_SOLVENT {
            (1.0 - self.feed()) / solvent
        } else if self.has_wax() {
            self.liquid_by_molar_mass()
        } else {
            1.0
        };
        self.with_liquid(liquid.max(0.0), 0)
    }

    /// z/x is L for a chain that neither evaporates nor freezes. It is more for the lighter ones and for the heavier.
    /// If even the least is too much, as with lumps, the wax's molar mass gives L. One component leaves it open.
    fn beside_gas(&self) -> Option<Amounts> {
        if self.components.len() == 1 && self.has_wax() {
            return None;
        }
        let ratios = self.pairs().map(|(own, x)| own.feed / x).enumerate();
        let (chain, liquid) = ratios
            .filter(|(_, ratio)| ratio.is_normal())
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .unwrap_or((0, 0.0));
        let amounts = self.with_liquid(liquid, chain);
        if self.holds(&amounts) {
            return Some(amounts);
        }
        let less = self.liquid_by_molar_mass();
        (less > 0.0 && less <= liquid).then(|| self.with_liquid(less, 0))
    }

    /// How far the mass of these solids is from what the record's molar mass makes it, in moles of wax.
    fn misfit(&self, amounts: &Amounts) -> f64 {
        if !self.has_wax() {
            return 0.0;
        }
        (amounts.solid_mass(self.components) / self.record.wax_molar_mass - amounts.solid()).abs()
    }

    fn holds(&self, amounts: &Amounts) -> bool {
        self.misfit(amounts) <= BALANCED * amounts.solid() + ROUNDING * self.feed()
    }

    fn amounts(&self) -> Option<Amounts> {
        let amounts = if self.record.gas_molar_mass > 0.0 {
            self.beside_gas()?
        } else {
            self.without_gas()
        };
        self.holds(&amounts).then_some(amounts)
    }

    /// Earlier releases wrote the moles that are not solid in a mole of feed.
    fn per_mole_of_feed(&self) -> Amounts {
        Amounts {
            liquid: None,
            ..self.with_liquid(1.0, 0)
        }
    }
}

fn is_per_mole_of_feed(table: &WaxTable) -> bool {
    let mut in_feed = 0.0;
    let mut in_liquid = 0.0;
    for record in table.records.iter().flatten() {
        let balance = Balance {
            components: &table.components,
            record,
        };
        let amounts = balance.per_mole_of_feed();
        let exceeds_feed = |(own, x): (&WaxComponent, f64)| x > own.feed * (1.0 + ROUNDING);
        if !balance.holds(&amounts) || balance.pairs().any(exceeds_feed) {
            return false;
        }
        in_feed += balance.misfit(&amounts);
        in_liquid += balance.misfit(&balance.without_gas());
    }
    in_liquid > CLEARLY_BETTER * in_feed
}

/// Gives each record its amounts, with a notice if the table does not balance as it should.
pub fn find_amounts(table: &mut WaxTable) -> Option<Notice> {
    let is_outdated = is_per_mole_of_feed(table);
    let mut open = 0;
    for record in table.records.iter_mut().flatten() {
        let balance = Balance {
            components: &table.components,
            record,
        };
        record.amounts = if is_outdated {
            Some(balance.per_mole_of_feed())
        } else {
            balance.amounts()
        };
        open += usize::from(record.amounts.is_none());
    }
    if is_outdated {
        return Some(Kind::Interpreted.says(
            "its concentrations are per mole of feed, as earlier releases of waxfit wrote them, and a simulator takes them as mole fractions in the liquid; export the table again",
        ));
    }
    (open > 0).then(|| {
        Kind::Interpreted.says(format!(
            "in {open} records the concentrations do not give the wax's molar mass, so the amounts of solid and liquid are left empty there"
        ))
    })
}
