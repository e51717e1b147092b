//! A threshold is a share of the oil.

use crate::support::*;

/// An oil that is saturated with methane at 5 MPa, beside more and more free gas.
fn with_gas(desk: &Desk, gas: u32) {
    let oil = "n-C14,90\nn-C22,4\nn-C26,3\nn-C30,2\nn-C34,1";
    let rows = oil.lines().map(|row| {
        let (name, moles) = row.split_once(',').unwrap();
        format!(
            "{name},{}\n",
            moles.parse::<f64>().unwrap() * 100.0 / f64::from(100 + gas)
        )
    });
    let methane = f64::from(100 * gas) / f64::from(100 + gas);
    desk.write(
        "oil.csv",
        format!(
            "component,mole_pct\nmethane,{methane}\n{}",
            rows.collect::<String>()
        ),
    );
}

#[test]
fn free_gas_does_not_move_a_wat() {
    let desk = Desk::new();
    for how in [
        "--threshold 1",
        "--threshold 1 --model polymorph-1",
        "--threshold 1 --model sansot2005",
        "--instrument cloud-point --model polymorph-2",
    ] {
        let [little, much] = [100, 20_000].map(|gas| {
            with_gas(&desk, gas);
            column(
                &desk.json(&format!("wat oil.csv --pressure 5MPa {how}")),
                "wat_K",
            )[0]
        });
        near(much, little, 0.1);
    }
}

#[test]
fn the_amount_of_the_oil_stands_beside_that_of_the_feed() {
    let desk = Desk::new();
    with_gas(&desk, 2000);
    let wat = column(
        &desk.json("wat oil.csv --pressure 5MPa --threshold 1"),
        "wat_K",
    )[0];
    let state = desk.json(&format!(
        "curve oil.csv --pressure 5MPa --temperature {wat}K"
    ));
    let [of_feed, of_oil, vapour] = ["solid_mass_pct", "solid_mass_pct_of_oil", "vapour_mass_pct"]
        .map(|name| column(&state, name)[0]);
    assert!(vapour > 50.0);
    near(of_oil, 1.0, 1e-5);
    near(of_feed, 1.0 - vapour / 100.0, 1e-5);
}
