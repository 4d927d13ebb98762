use crate::support;
use faultlab::api::*;

fn measured(text: &str, scan: Scan, net: Option<&str>) -> Measures {
    let mut request = Measure::default();
    (request.setup.scan, request.net) = (scan, net.map(str::to_owned));
    support::load_text("c.bench", text).run(request).unwrap()
}

#[test]
fn c17_has_its_known_measures() {
    let path = support::benchmark("iscas85/c17.bench");
    let output = support::faultlab(path.parent().unwrap(), ["measures", "c17.bench", "--json"]);
    let json: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    for (net, scoap, p1, observability) in [
        ("1", [1, 1, 5], 0.5, 0.3125),
        ("2", [1, 1, 6], 0.5, 0.6797),
        ("3", [1, 1, 5], 0.5, 0.5270),
        ("6", [1, 1, 7], 0.5, 0.3120),
        ("7", [1, 1, 6], 0.5, 0.4688),
        ("10", [3, 2, 3], 0.75, 0.625),
        ("11", [3, 2, 5], 0.75, 0.6240),
        ("16", [4, 2, 3], 0.625, 0.9062),
        ("19", [4, 2, 3], 0.625, 0.625),
        ("22", [5, 4, 0], 0.53125, 1.0),
        ("23", [5, 5, 0], 0.609375, 1.0),
    ] {
        let found = &json["nets"][net];
        assert_eq!(["cc0", "cc1", "co"].map(|key| found[key].as_u64().unwrap()), scoap, "{net}");
        assert_eq!(found["p1"], p1);
        assert!((found["observability"].as_f64().unwrap() - observability).abs() < 1e-4, "{net}");
    }
}

#[test]
fn cop_is_exact_without_fanout() {
    let text = "INPUT(a)\nINPUT(b)\nINPUT(c)\nINPUT(d)\nINPUT(e)\nOUTPUT(y)\nm = NOR(a, b)\n\
                n = XNOR(m, c)\np = NOT(d)\ny = AND(n, p, e)\n";
    let found = measured(text, Scan::Full, None);
    assert!(found.is_exhaustive && found.hardest.len() == 10);
    assert!(found.hardest.iter().all(|it| (it.estimated - it.measured).abs() < 1e-12));
    let working = measured(text, Scan::Full, Some("n")).derivations;
    assert_eq!(working[0].equation, "CC0(n) = CC0(m) + CC1(c) + 1 = 2 + 1 + 1 = 4");
    assert_eq!(working[2].equation, "CO(n) = CO(y) + CC1(p) + CC1(e) + 1 = 0 + 2 + 1 + 1 = 4");
}

#[test]
fn costs_pass_through_flip_flops_without_scan() {
    // `q` toggles while `run` is 1. Nothing ever gives `stuck` a value.
    let text = "INPUT(run)\nOUTPUT(r)\nn = NOT(q)\nd = AND(n, run)\nq = DFF(d)\nr = DFF(q)\n\
                stuck = DFF(stuck)\n";
    let nets = measured(text, Scan::None, None).nets;
    let costs = |name: &str| {
        let net = nets.iter().find(|net| net.name == name).unwrap();
        [net.cc0, net.cc1, net.co, net.sc0, net.sc1, net.so]
    };
    assert_eq!(costs("q"), [4, 9, 2, 1, 2, 1].map(Some));
    assert_eq!(costs("run"), [1, 1, 10, 0, 0, 3].map(Some));
    assert_eq!(costs("stuck"), [None; 6]);
}
