#![allow(dead_code)]
mod equilibrium; mod error; mod fluid; mod limits; mod math; mod models;
pub use error::*; pub use fluid::Fluid; pub use models::Model;
#[test] fn refs(){
 let txt=include_str!("../datasets/dasilva2017_fluids.csv");
 let fl=|n:&str| Fluid::from_masses(txt.lines().filter_map(|l|{let c:Vec<_>=l.split(',').collect(); (c[0]==n).then(||(c[1],c[2].parse().unwrap()))})).unwrap();
 for l in include_str!("../tests/reference/wat.csv").lines().skip(1){let c:Vec<_>=l.split(',').collect(); let f=fl(c[1]); let m=Model::preset(c[0]).unwrap(); let t0=std::time::Instant::now();
  let r=equilibrium::Solver::new(&m,&f,c[2].parse().unwrap()).unwrap().onset(None).map(|o|o.fluid.temperature); println!("{l} {r:?} {:?}",t0.elapsed());}
 for l in include_str!("../tests/reference/curve.csv").lines().skip(1){let c:Vec<_>=l.split(',').collect(); let f=fl(c[1]); let m=Model::preset(c[0]).unwrap(); let t0=std::time::Instant::now();
  let mut s=equilibrium::Solver::new(&m,&f,0.101325).unwrap(); let r=s.flash(c[2].parse().unwrap(),None).map(|o|(equilibrium::observe::solid_mass_pct(&s.system,&o),o.phases.len()-1)); println!("{l} {r:?} {:?}",t0.elapsed());}
 for m in ["provost1998-margules","provost1998-nrtl"]{for x in [0.05,0.2,0.6]{let f=Fluid::from_moles([("C26",x),("C7",1.0-x)]).unwrap(); println!("{:?}",equilibrium::Solver::new(&Model::preset(m).unwrap(),&f,0.1).unwrap().onset(None).map(|o|o.fluid.temperature));}}
}
