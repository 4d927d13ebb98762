//! Faults in their author's terms, and the reasons for a formula's answer.

mod command_line;
mod descriptions;
mod reasons;

use faultlab::api::*;

fn setup(model: Model, scan: Scan) -> Setup {
    let mut setup = Setup::default();
    (setup.model, setup.scan) = (model, scan);
    setup
}

fn fault_names(design: &Design, setup: &Setup) -> Vec<String> {
    let mut request = ListFaults::default();
    request.setup = setup.clone();
    design.run(request).unwrap().names
}
