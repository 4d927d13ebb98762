//! A fault has one place in the source, whichever request names it.

use crate::support::{load, project};
use faultlab::api::{Explain, ListFaults, Model, Scan};

#[test]
fn an_explanation_starts_at_the_line_where_the_fault_is_listed() {
    let cases = [
        ("adder.bench", Model::StuckAt, Scan::Full),
        ("voter.vhd", Model::StuckAt, Scan::Full),
        ("divider.bench", Model::StuckAt, Scan::None),
        ("adder.bench", Model::Transition, Scan::Full),
        ("multiplexer.bench", Model::Path, Scan::Full),
        ("multiplexer.bench", Model::IoDelay, Scan::Full),
    ];
    for (name, model, scan) in cases {
        let (design, mut listing) =
            (load(&project(&format!("examples/{name}"))), ListFaults::default());
        (listing.setup.model, listing.setup.scan) = (model, scan);
        let list = design.run(listing.clone()).unwrap();
        assert!(list.names.len() > 10);
        for (fault, &line) in list.names.iter().zip(&list.lines) {
            let mut request = Explain::default();
            (request.setup, request.fault) = (listing.setup.clone(), fault.clone());
            let place = design.run(request).unwrap().remarks.remove(0).location;
            assert_eq!(place.map_or(0, |place| place.line), line, "{name}: {fault}");
        }
    }
}
