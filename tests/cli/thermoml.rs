//! `import`, on a small synthetic file.

use crate::support::*;

fn block(members: &[u32], property: &str, variables: &[&str], rows: &[&[f64]]) -> String {
    let members: String = members
        .iter()
        .map(|n| format!("<Component><RegNum><nOrgNum>{n}</nOrgNum></RegNum></Component>"))
        .collect();
    let eicosane = "<RegNum><nOrgNum>2</nOrgNum></RegNum>";
    let variable = |(name, n)| {
        format!(
            "<Variable><nVarNumber>{n}</nVarNumber><VariableID><VariableType><e>{name}</e></VariableType>{eicosane}</VariableID></Variable>"
        )
    };
    let row = |row: &&[f64]| {
        let value = |(value, n)| {
            format!(
                "<VariableValue><nVarNumber>{n}</nVarNumber><nVarValue>{value}</nVarValue></VariableValue>"
            )
        };
        format!(
            "<NumValues>{}<PropertyValue><nPropNumber>1</nPropNumber><nPropValue>{}</nPropValue>\
             <CombinedUncertainty><nCombExpandUncertValue>0.4</nCombExpandUncertValue></CombinedUncertainty></PropertyValue></NumValues>\n",
            row[1..].iter().zip(1..).map(value).collect::<String>(),
            row[0]
        )
    };
    format!(
        "<PureOrMixtureData>{members}<Property><nPropNumber>1</nPropNumber><Property-MethodID><ePropName>{property}</ePropName>\
         <eMethodName>DSC</eMethodName>{eicosane}</Property-MethodID></Property>\
         <PhaseID><ePhase>Crystal 2</ePhase>{eicosane}</PhaseID><PhaseID><ePhase>Liquid</ePhase></PhaseID>{}\n{}</PureOrMixtureData>\n",
        variables.iter().zip(1..).map(variable).collect::<String>(),
        rows.iter().map(row).collect::<String>()
    )
}

fn report() -> String {
    let compound = |n, name| {
        format!(
            "<Compound><RegNum><nOrgNum>{n}</nOrgNum></RegNum><sCommonName>{name}</sCommonName></Compound>"
        )
    };
    let parts = [
        compound(1, "decane"),
        compound(2, "eicosane"),
        block(
            &[1, 2],
            "Solid-liquid equilibrium temperature, K",
            &["Mole fraction", "Pressure, kPa"],
            &[&[284.0, 0.1, 101.0]],
        ),
        block(
            &[1, 2],
            "Mole fraction",
            &["Temperature, K"],
            &[&[0.2, 291.0]],
        ),
        block(
            &[1, 2],
            "Pressure, kPa",
            &["Mole fraction", "Temperature, K"],
            &[&[5e4, 0.1, 295.0], &[290_810.0, 0.1, 10.99]],
        ),
        block(&[2], "Normal melting temperature, K", &[], &[&[309.5]]),
        block(
            &[1, 2],
            "Viscosity, Pa*s",
            &["Mole fraction", "Temperature, K"],
            &[&[0.002, 0.1, 300.0]],
        ),
    ];
    format!(
        "<?xml version=\"1.0\"?>\n<DataReport><Citation><sDOI>10.0000/test</sDOI></Citation>{}</DataReport>",
        parts.concat()
    )
}

#[test]
fn every_kind_of_datum_is_imported_or_listed_as_skipped() {
    let desk = Desk::new();
    let listed = desk
        .write("archive/a.xml", report())
        .json("import archive --out tables");
    let points = desk.rows(&format!(
        "tables/{}",
        listed["tables"][0]["table"].as_str().unwrap()
    ));
    let values: Vec<[f64; 3]> = points
        .iter()
        .map(|row| ["x_n-C20", "P_MPa", "T_K"].map(|name| number(row, name)))
        .collect();
    assert_eq!(
        values,
        [
            [0.1, 0.101, 284.0],
            [0.2, 0.101325, 291.0],
            [0.1, 50.0, 295.0]
        ]
    );
    assert_eq!(
        ["doi", "u_T_K", "method", "crystal_phase"].map(|name| &points[0][name]),
        ["10.0000/test", "0.2", "DSC", "Crystal 2"]
    );
    assert_eq!(number(&desk.rows("tables/a_pure.csv")[0], "value"), 309.5);
    says(&desk.read("tables/skipped.csv"), &["Viscosity", "swapped"]);
}

#[test]
fn a_campaign_names_the_file_directly() {
    let desk = Desk::new();
    desk.write("a.xml", report())
        .write(
            "c.yaml",
            "version: 1\ndatasets: {p: {file: a.xml}}\nstages: {s: {validate: {data: p}}}\n",
        )
        .ok("run c.yaml");
    assert_eq!(desk.rows("out/c/s.csv")[0]["n"], "3");
}

#[test]
fn entities_are_not_expanded() {
    let desk = Desk::new();
    desk.write("own.txt", "private");
    desk.write(
        "a.xml",
        "<?xml version=\"1.0\"?><!DOCTYPE d [<!ENTITY e SYSTEM \"own.txt\">]>\n<DataReport><sDOI>&e;</sDOI></DataReport>",
    );
    desk.refuses("import a.xml", &["line 2", "entities are not expanded"]);
}
