//! Analyses as laboratories deliver them.

use crate::support::*;

/// The characterised fluid's mean molar mass, and its rows.
fn characterised(desk: &Desk, arguments: &str) -> (f64, Vec<Row>) {
    let fluid = rows(&desk.ok(&format!("characterise --csv {arguments}")).out);
    (
        fluid
            .iter()
            .map(|row| number(row, "mole_fraction") * number(row, "molar_mass_g_mol"))
            .sum(),
        fluid,
    )
}

#[test]
fn paraffins_with_a_mean_molar_mass_get_a_solvent_and_read_back() {
    let desk = Desk::new();
    let oil = "datasets/kurniawan2013_nparaffins.csv --molar-mass 162.9 --aromatic-mass-pct 20";
    let (mass, fluid) = characterised(&desk, oil);
    near(mass, 162.9, 1e-6);
    near(
        number(find(&fluid, "component", "n-C20"), "mass_pct"),
        1.109,
        1e-9,
    );
    near(
        number(find(&fluid, "component", "aromatic"), "mass_pct"),
        20.0,
        1e-9,
    );
    desk.write(
        "again.csv",
        desk.ok(&format!("characterise --csv {oil}")).out,
    );
    near(desk.wat("again.csv"), desk.wat(oil), 1e-6);
    desk.refuses(
        "wat datasets/kurniawan2013_nparaffins.csv",
        &["sums to", "--molar-mass"],
    );
}

#[test]
fn a_content_and_range_become_a_falling_series() {
    let desk = Desk::new();
    desk.write(
        "fuel.csv",
        "component,mass_pct\nn-C10..n-C25,20\npentylbenzene,30\nmethyldecane,50\n",
    );
    let fluid = characterised(&desk, "fuel.csv").1;
    let paraffins: Vec<f64> = fluid
        .iter()
        .filter(|row| row["family"] == "n-paraffin")
        .map(|row| number(row, "mass_pct"))
        .collect();
    assert!(paraffins.len() == 16 && paraffins.is_sorted_by(|a, b| a > b));
    near(paraffins.iter().sum(), 20.0, 1e-8);
    near(paraffins[15], 0.05, 1e-9);
}

#[test]
fn a_plus_fraction_is_split_with_its_mass_kept() {
    let desk = Desk::new();
    desk.write(
        "cuts.csv",
        "component,mole_pct,molar_mass_g_mol\nC7,40,96\nC8,30,107\nC9,20,121\nC10+,10,300\n",
    );
    let (mass, fluid) = characterised(&desk, "cuts.csv");
    near(mass, 0.4 * 96.0 + 0.3 * 107.0 + 0.2 * 121.0 + 30.0, 1e-6);
    assert!(number(find(&fluid, "component", "n-C60"), "mole_fraction") > 0.0);
    assert!(fluid.iter().all(|row| row["component"] != "n-C80"));
    let extended = characterised(&desk, "cuts.csv --extend-to 80").1;
    assert!(number(find(&extended, "component", "n-C80"), "mole_fraction") > 0.0);
    says(
        &desk.ok("wat cuts.csv --model polymorph-2").err,
        &["assumed to be 8.4 %"],
    );
    says(
        &desk.ok("wat cuts.csv").err,
        &["as in measured crudes", "the tail is invented"],
    );
}

#[test]
fn a_gcxgc_table_reads_long_or_wide() {
    let desk = Desk::new();
    desk.write("wide.csv", "carbon number,n-paraffins (wt%),isoparaffins (wt%),aromatics (wt%)\n10,10,30,20\n14,5,25,10\n");
    let long = "10,n-paraffin,10\n10,isoparaffin,30\n10,aromatic,20\n14,n-paraffin,5\n14,isoparaffin,25\n14,aromatic,10\n";
    desk.write("long.csv", format!("carbon_number,family,mass_pct\n{long}"));
    assert_eq!(characterised(&desk, "wide.csv").1.len(), 6);
    near(desk.wat("wide.csv"), desk.wat("long.csv"), 1e-9);
}

#[test]
fn a_gas_oil_ratio_gives_the_moles_of_the_ideal_gas_law() {
    let desk = Desk::new();
    desk.write("oil.csv", "component,mole_pct\nn-C16,100\n");
    let fluid = characterised(&desk, "oil.csv --gas methane --gor 100 --density 0.8").1;
    let moles = 100.0 * (226.44 / 0.8) / 23_645.0;
    near(
        number(find(&fluid, "component", "methane"), "mole_fraction"),
        moles / (1.0 + moles),
        1e-4,
    );
}

#[test]
fn a_user_extends_the_library() {
    let desk = Desk::new();
    desk.write("oil.csv", "component,mole_pct\nmy solvent,99\nn-C16,1\n");
    desk.refuses("wat oil.csv", &["line 2", "unknown component `my solvent`"]);
    desk.write(
        "own.csv",
        "name,family,carbon_number,Tm_K,dHm_J_mol\nmy solvent,aromatic,10,330,15000\n",
    );
    near(desk.wat("oil.csv --components own.csv"), 329.4, 0.3);
}
