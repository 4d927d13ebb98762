use super::*;
use faultlab::api::{TimeTest, Timing, Verdict};

fn time(
    design: &Design,
    model: Model,
    fault: &str,
    adjust: impl FnOnce(&mut TimeTest),
) -> Result<Timing, Error> {
    let mut request = TimeTest::default();
    (request.setup, request.fault) = (setup(model), fault.into());
    adjust(&mut request);
    design.run(request)
}

#[test]
fn by_default_every_detected_fault_misses_the_clock() {
    for design in [COVERED_MUX, TOGGLES].map(bench) {
        for model in [Model::Transition, Model::Path, Model::IoDelay] {
            let report = generate(&design, &setup(model)).unwrap();
            for (fault, verdict) in report.list.names.iter().zip(report.verdicts) {
                let timing = time(&design, model, fault, |_| {});
                if verdict != Verdict::Detected {
                    assert_eq!(refusal(timing), "no-test");
                    continue;
                }
                let timing = timing.unwrap();
                assert!(
                    timing.sampled != timing.expected || timing.kind == "non-robust",
                    "{fault}"
                );
                assert!(timing.output.good.times.iter().all(|&time| time < timing.clock));
                let slow_net = timing.slow.split("->").next().unwrap();
                assert!(timing.path.iter().any(|net| net.name == slow_net), "{fault}");
            }
        }
    }
}

#[test]
fn a_defect_shows_once_it_exceeds_the_slack() {
    let design = bench(COVERED_MUX);
    let with_extra = |extra| {
        let adjust = |request: &mut TimeTest| {
            (request.slow, request.extra, request.clock) =
                (Some("p".into()), Some(extra), Some(4.0))
        };
        time(&design, Model::Path, "b->p->y /rise", adjust)
    };
    let (in_time, late) = (with_extra(2.0).unwrap(), with_extra(2.001).unwrap());
    assert_eq!((in_time.sampled, late.sampled, late.expected), ('1', '0', '1'));
    assert_eq!((&*late.output.good.times, &*late.output.slow.times), (&[2.0][..], &[4.001][..]));
    assert_eq!(refusal(with_extra(-1.0)), "bad-delay");
    assert_eq!(
        refusal(
            time(&design, Model::Path, "b->p->y /rise", |request| request.slow = Some("q".into()))
        ),
        "unknown-net"
    );
    assert_eq!(refusal(time(&design, Model::StuckAt, "a /0", |_| {})), "wrong-model");
}
