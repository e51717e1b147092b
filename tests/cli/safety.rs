//! Limits, odd names, and runs that end badly.

use crate::campaigns::SMALL;
use crate::support::*;

#[test]
fn input_past_a_limit_is_refused() {
    let desk = Desk::new();
    std::fs::File::create(desk.path("huge.csv"))
        .unwrap()
        .set_len(600 << 20)
        .unwrap();
    desk.refuses("wat huge.csv", &["limit of 512 MB"]);
    let many: String = (0..600)
        .map(|k| format!("cut {k},{},{}\n", 100 + k, 1.0 / 600.0))
        .collect();
    desk.write(
        "many.csv",
        format!("component,molar_mass_g_mol,mole_fraction\n{many}"),
    )
    .refuses("wat many.csv", &["limit is 500"]);
    let deep = format!(
        "version: 1\nnotes: {}{}\n",
        "[".repeat(5000),
        "]".repeat(5000)
    );
    desk.write("deep.yaml", deep)
        .refuses("check deep.yaml", &["limit"]);
    let levels: String = (1..12)
        .map(|n| format!("a{n}: &a{n} [{}]\n", format!("*a{},", n - 1).repeat(9)))
        .collect();
    desk.write("aliases.yaml", format!("version: 1\na0: &a0 [x]\n{levels}"))
        .refuses("check aliases.yaml", &["limit"]);
    let formula = format!("y = {}a*x{}", "(".repeat(500), ")".repeat(500));
    desk.write("t.csv", "x,y\n1,2\n2,4\n").refuses(
        &format!("regress t.csv --formula '{formula}' --start a=1"),
        &["limit"],
    );
}

#[test]
fn a_name_stays_text_in_every_format() {
    let desk = Desk::new();
    desk.write("f.csv", "fluid,component,mass_pct\n<b>x</b>,C20,100\n=1+1,C22,100\n../../up,C24,100\n[a](b)|c,C26,100\n");
    desk.write(
        "c.yaml",
        "version: 1\ndatasets: {f: {file: f.csv}}\nstages: {s: {wat: {fluids: f, plot: true}}}\n",
    )
    .ok("run c.yaml");
    for file in ["out/index.html", "out/c/s.svg", "out/c/s.md"] {
        assert!(
            !desk.read(file).contains("<b>x") && desk.read(file).contains("&lt;b&gt;x"),
            "{file}"
        );
    }
    says(&desk.read("out/c/s.md"), &["\\[a\\](b)\\|c"]);
    for file in ["out/c/s.csv", "out/c/s.figure.csv"] {
        says(&desk.read(file), &["\n'=1+1"]);
    }
    for campaign in [
        format!("name: ../up\n{SMALL}"),
        SMALL.replace("tuned", "../up"),
    ] {
        desk.write("c.yaml", campaign)
            .refuses("run c.yaml", &["cannot be the name"]);
    }
}

#[test]
fn a_folder_that_is_not_ours_keeps_its_files() {
    let desk = Desk::new();
    desk.write("out/c/notes.txt", "mine")
        .write("c.yaml", SMALL)
        .ok("run c.yaml");
    assert_eq!(desk.read("out/c/notes.txt"), "mine");
    desk.refuses("run c.yaml --out c.yaml/below", &["c.yaml/below"]);
}

#[test]
fn two_runs_share_a_folder() {
    let desk = Desk::new();
    desk.write("a.yaml", SMALL).write("b.yaml", SMALL);
    let runs = ["a", "b", "a", "b"].map(|name| {
        desk.command(&format!("run {name}.yaml --quiet"))
            .stdout(std::process::Stdio::null())
            .spawn()
            .unwrap()
    });
    assert_eq!(runs.map(|mut run| run.wait().unwrap().code()), [Some(0); 4]);
    says(
        &desk.read("out/index.html"),
        &["id=\"campaign-a\"", "id=\"campaign-b\"", "</html>"],
    );
    assert_eq!(desk.read("out/a/tuned.csv"), desk.read("out/b/tuned.csv"));
}

#[cfg(unix)]
mod unix {
    use super::*;

    #[test]
    fn a_write_that_fails_leaves_earlier_results_whole() {
        let desk = Desk::new();
        desk.write("c.yaml", SMALL).ok("run c.yaml");
        let before = ["out/index.html", "out/c/tuned.csv"].map(|file| desk.read(file));
        // A limit on file size stands in for a full disk.
        let ran = desk.shell("trap '' XFSZ; ulimit -f 20; waxfit run c.yaml --model won1986");
        assert_eq!(ran.code, Some(2));
        says(&ran.err, &["free some space"]);
        assert_eq!(
            ["out/index.html", "out/c/tuned.csv"].map(|file| desk.read(file)),
            before
        );
    }

    #[test]
    fn a_closed_pipe_is_no_error() {
        let ran = Desk::new()
            .shell(&format!("set -o pipefail; waxfit curve {BIM} --points 900 --model ideal-solid --quiet | head -n 1"));
        assert_eq!((ran.code, ran.err.as_str()), (Some(0), ""));
    }

    #[test]
    fn an_interrupted_or_killed_run_keeps_earlier_results_and_resumes() {
        let desk = Desk::new();
        desk.write("c.yaml", SMALL).ok("run c.yaml");
        let before = desk.read("out/index.html");
        desk.write(
            "c.yaml",
            format!("{SMALL}  slow: {{fit: {{data: points, parameters: {{enthalpy_scale: 1}}, bootstrap: 20000}}}}\n"),
        );
        for (signal, code) in [("INT", Some(130)), ("KILL", None)] {
            let _ = std::fs::remove_dir_all(desk.path("out/.waxfit/checkpoints"));
            let mut run = desk.command("run c.yaml --threads 1").spawn().unwrap();
            while desk
                .shell("tail -c 1 out/.waxfit/checkpoints/c/*/tuned.json")
                .out
                != "}"
            {
                assert!(run.try_wait().unwrap().is_none());
            }
            desk.shell(&format!("kill -{signal} {}", run.id()));
            assert_eq!(run.wait().unwrap().code(), code);
            assert_eq!(desk.read("out/index.html"), before);
        }
        says(
            &desk.ok("run c.yaml").err,
            &["resumed with these stages finished: tuned\n"],
        );
        assert!(desk.path("out/c/slow.csv").exists());
    }
}
