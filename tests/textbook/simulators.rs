use crate::support;
use faultlab::api::*;
use std::collections::BTreeSet;

#[test]
fn the_three_simulators_agree_with_refsim() {
    use SimulationMethod::*;
    for name in ["iscas85/c17", "iscas85/c432", "iscas85/c499", "iscas89/s298"] {
        let path = support::benchmark(&format!("{name}.bench"));
        let design = support::load(&path);
        let all = design.run(ListFaults::default()).unwrap().names;
        for seed in 0..3 {
            let traces = [Parallel, Deductive, CriticalPath].map(|method| {
                let mut request = TraceSimulation::default();
                (request.method, request.setup.seed) = (method, seed);
                design.run(request).unwrap()
            });
            let bits: Vec<String> = traces[0].bits.chars().map(String::from).collect();
            let table = format!("{}\n{}\n", traces[0].inputs.join(" "), bits.join(" "));
            let reference = support::refsim(&path, &table, &["--list"]);
            let missed = reference["undetected"].as_array().unwrap().iter();
            let missed: BTreeSet<&str> = missed.map(|it| it.as_str().unwrap()).collect();
            for trace in traces {
                let ours = all.iter().filter(|it| !trace.detected.contains(it)).map(|it| &**it);
                assert_eq!(ours.collect::<BTreeSet<_>>(), missed, "{name}, seed {seed}");
            }
        }
    }
}

#[test]
fn a_stem_is_critical_only_if_simulation_says_so() {
    let text = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nOUTPUT(z)\ny = XOR(a, a)\nz = OR(b, b)\n";
    let design = support::load_text("stems.bench", text);
    let mut request = TraceSimulation::default();
    (request.method, request.bits) = (SimulationMethod::CriticalPath, Some("1 1".into()));
    let steps = design.run(request.clone()).unwrap().steps;
    assert!(steps[2].text.contains("only through several branches"), "{}", steps[2].text);
    assert!(steps[3].text.contains("its branches cancel"), "{}", steps[3].text);
    request.bits = Some("1X".into());
    assert!(design.run(request).unwrap_err().to_string().contains("in the order a, b"));
}
