//! Every public type, with its traits, fields and variants. The compiler is the test: a name that
//! goes, or a field that changes its type, is an error here. Additions are none, except to the
//! types that programs may spell out in full.
#![allow(clippy::type_complexity, reason = "signatures are spelt out")]

use faultlab::api::*;
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::fmt::{Debug, Display};
use std::hash::Hash;

macro_rules! kept {
    ($(struct $name:ident [$($bound:path),*] { $($field:ident: $type:ty),* })*) => {$(
        const _: fn($name) = |_value| {
            fn implements<T: Send + Sync $(+ $bound)*>() {}
            implements::<$name>();
            $(let _: *const $type = &raw const _value.$field;)*
        };
    )*};
    ($(enum $name:ident [$($bound:path),*] { $($variant:ident),* })*) => {
        kept! { $(struct $name [$($bound),*] {})* }
        $(const _: &[$name] = &[$($name::$variant),*];)*
    };
}

kept! {
    struct AddShift [Clone, Debug, Default, DeserializeOwned] { plan: PlanShift, input: String }
    struct Assignment [Clone, Debug, Eq, Serialize, DeserializeOwned] {
        name: String, value: String
    }
    struct Candidate [Clone, Debug, Eq, Serialize] {
        fault: String, location: Option<Location>, explained: usize, unexplained: usize,
        mispredicted: usize
    }
    struct CheckProcessor [Clone, Debug, Default, DeserializeOwned] { isa: Option<SourceFile> }
    struct ClauseGroup [Clone, Debug, Serialize] {
        role: Role, net: Option<String>, gate: Option<String>, frame: Option<u32>, file: u32,
        line: u32, first_clause: usize, clause_count: usize
    }
    struct Cnf [Clone, Debug, Serialize] {
        variables: Vec<String>, nets: Vec<String>, solution: Option<Vec<bool>>, literals: Vec<i32>,
        clause_starts: Vec<u32>, groups: Vec<ClauseGroup>, stages: Vec<CnfStage>
    }
    struct CnfStage [Clone, Debug, Serialize] { title: String, clause_count: usize }
    struct CompareCoverage [Clone, Debug, Default, DeserializeOwned] {
        files: Vec<SourceFile>, effort: Effort, seed: u64
    }
    struct Convert [Clone, Debug, Default, DeserializeOwned] {
        format: NetlistFormat, insert_scan: bool
    }
    struct CoverageComparison [Clone, Debug, Serialize] {
        before: SequenceCoverage, after: SequenceCoverage, stopped: bool
    }
    struct CoveragePoint [Copy, Debug, Eq, Serialize] {
        length: usize, evolved: usize, uniform: usize
    }
    struct CycleCosts [Copy, Debug, Eq, Serialize] { original: u32, natural: u32, chosen: u32 }
    struct Decoded [Clone, Debug, Serialize] {
        file: SourceFile, charset: Charset, warnings: Vec<Problem>
    }
    struct DelayOptions [Clone, Debug, Default, DeserializeOwned] {
        longest: Option<usize>, paths: Vec<String>, delays: Vec<SourceFile>, io_method: IoMethod,
        node_limit: Option<usize>, connected_only: bool
    }
    struct Design [Clone] {}
    struct Diagnose [Clone, Debug, Default, DeserializeOwned] {
        setup: Setup, observed: Option<SourceFile>, most: usize
    }
    struct Diagnosis [Clone, Debug, Serialize] {
        rows: usize, failing_rows: usize, failing_bits: usize, candidates: Vec<Candidate>,
        warnings: Vec<Problem>, stopped: bool
    }
    struct Diagram [Clone, Debug, Serialize] { variables: Vec<String>, nodes: Vec<DiagramNode> }
    struct DiagramNode [Clone, Debug, Serialize] {
        level: usize, label: String, children: Option<[usize; 2]>
    }
    struct Difference [Clone, Debug, Serialize] {
        fault: String, verdict: Verdict, count: Option<String>, tests: Vec<[String; 2]>,
        is_complete: bool
    }
    struct Differences [Clone, Debug, Serialize] {
        output: String, outputs: Vec<String>, inputs: Vec<String>, diagram: Option<Diagram>,
        faults: Vec<Difference>, count: Option<String>
    }
    struct Error [Clone, Debug, Eq, Serialize, Display, std::error::Error] {
        problems: Vec<Problem>
    }
    struct EvolveSelfTest [Clone, Debug, Default, DeserializeOwned] {
        isa: Option<SourceFile>, program: Option<SourceFile>, seed: Option<u64>,
        method: SelfTestMethod, fitness: ProgramFitness, target: Option<SelfTestTarget>,
        observe_pins: bool, effort: Effort, length: Option<usize>, population: Option<usize>,
        generations: Option<usize>, programs: Option<usize>, program_generations: Option<usize>,
        evaluations: Option<usize>
    }
    struct EvolveWeights [Clone, Debug, Default, DeserializeOwned] {
        setup: Setup, method: WeightsMethod, length: Option<usize>, population: Option<usize>,
        generations: Option<usize>, sample: Option<usize>, selection: Option<Selection>,
        crossover: Option<Crossover>, crossover_rate: Option<f64>, mutation_rate: Option<f64>,
        bound: Option<f64>, remeasure: Option<bool>
    }
    struct ExperimentSignal [Clone, Debug, Serialize] { name: String, values: Vec<String> }
    struct Explain [Clone, Debug, Default, DeserializeOwned] {
        setup: Setup, fault: String, cnf: bool, dimacs: bool
    }
    struct Explanation [Clone, Debug, Serialize] {
        fault: String, verdict: Verdict, patterns: usize, table: String, remarks: Vec<Remark>,
        cnf: Option<Cnf>, dimacs: Option<String>
    }
    struct ExportPatterns [Clone, Debug, Default, DeserializeOwned] {
        setup: Setup, patterns: Option<SourceFile>, format: PatternFormat
    }
    struct ExportVerdicts [Clone, Debug, Default, DeserializeOwned] {
        format: VerdictFormat, names: Vec<String>, files: Vec<u32>, lines: Vec<u32>,
        verdicts: Vec<Verdict>, first_rows: Vec<u32>, kinds: Vec<String>, details: Vec<String>,
        potentially_detected: Vec<u32>, graded: bool
    }
    struct Exported [Clone, Debug, Serialize] { text: String, warnings: Vec<Problem> }
    struct FaultList [Clone, Debug, Default, Eq, Serialize] {
        names: Vec<String>, files: Vec<u32>, lines: Vec<u32>
    }
    struct FindDifferences [Clone, Debug, Default, DeserializeOwned] {
        setup: Setup, output: Option<String>, tests: usize
    }
    struct Generate [Clone, Debug, Default, DeserializeOwned] {
        setup: Setup, effort: Effort, check_proofs: bool
    }
    struct Generation [Copy, Debug, PartialEq, Serialize] { best: f64, mean: f64 }
    struct Grade [Clone, Debug, Default, DeserializeOwned] {
        setup: Setup, patterns: Option<SourceFile>, random: usize
    }
    struct Inject [Clone, Debug, Default, DeserializeOwned] { fault: String }
    struct Injection [Clone, Debug, Serialize] {
        fault: String, file: SourceFile, location: Option<Location>
    }
    struct InstructionCoverage [Clone, Debug, Default, Eq, Serialize] {
        name: String, uses: usize, macros: usize, rtl: Option<usize>, gates: Option<usize>
    }
    struct Lift [Clone, Debug, Default, DeserializeOwned] { setup: Setup, operator: String }
    struct LiftedPattern [Clone, Debug, Serialize] {
        operands: Vec<Assignment>, result: String, reach: Reach, faults: Vec<usize>, observed: usize
    }
    struct LiftedTest [Clone, Debug, Serialize] {
        operator: String, gate_faults: usize, gate_faults_observed: usize,
        patterns: Vec<LiftedPattern>, report: TestReport
    }
    struct ListFaults [Clone, Debug, Default, DeserializeOwned] { setup: Setup }
    struct ListMachines [Clone, Debug, Default, DeserializeOwned] {}
    struct ListOperators [Clone, Debug, Default, DeserializeOwned] {}
    struct ListPaths [Clone, Debug, Default, DeserializeOwned] { setup: Setup }
    struct Location [Clone, Debug, Eq, Serialize, Display] {
        file: String, line: u32, column: u32, end_line: u32, end_column: u32
    }
    struct MachineList [Clone, Debug, Serialize] {
        machines: Vec<MachineSummary>, others: Vec<MachineSummary>, reason: Option<Problem>
    }
    struct MachineSummary [Clone, Debug, Serialize] { name: String, location: Option<Location> }
    struct Mismatch [Clone, Debug, Eq, Serialize] {
        row: usize, output: String, expected: String, actual: String
    }
    struct ModelCosts [Copy, Debug, Eq, Serialize] {
        minimised: CycleCosts, published: CycleCosts, unminimised: CycleCosts
    }
    struct OperatorName [Clone, Debug, Serialize] {
        name: String, expression: String, location: Option<Location>
    }
    struct Operators [Clone, Debug, Serialize] { operators: Vec<OperatorName> }
    struct PathList [Clone, Debug, Serialize] {
        count: String, rounded_count: String, paths: Vec<PathSummary>
    }
    struct PathSummary [Clone, Debug, Serialize] {
        name: String, delay: f64, nets: Vec<String>, faults: [String; 2]
    }
    struct PlanShift [Clone, Debug, Default, DeserializeOwned] {
        machine: Option<String>, order: Vec<String>, encoding: String, model: CostModel, seed: u64
    }
    struct PortSummary [Clone, Debug, Eq, Serialize] { name: String, width: usize }
    struct Problem [Clone, Debug, Eq, Serialize, Display] {
        severity: Severity, code: &'static str, message: String, help: Option<String>,
        location: Option<Location>
    }
    struct ProcessorSummary [Clone, Debug, Serialize] {
        instructions: usize, macros: usize, library: String, warnings: Vec<Problem>
    }
    struct Progress [Clone, Debug, Default, PartialEq, Serialize] {
        stage: &'static str, done: usize, total: usize, samples: Vec<Sample>
    }
    struct Remark [Clone, Debug, Eq, Serialize] { message: String, location: Option<Location> }
    struct RtlOptions [Clone, Debug, Default, DeserializeOwned] { strategy: Strategy }
    struct Sample [Clone, Debug, PartialEq, Serialize] {
        series: &'static str, values: Vec<f64>, text: String
    }
    struct SelfTest [Clone, Debug, Serialize] {
        rtl: TestReport, gates: TestReport, listing: String, images: Vec<SourceFile>,
        results: String, testbench: String, instructions: Vec<InstructionCoverage>,
        lines: Vec<SelfTestLine>, csv: String, macros: usize, words: usize, cycles: usize,
        stores: usize, evaluations: usize, warnings: Vec<Problem>
    }
    struct SelfTestLine [Clone, Debug, Eq, Serialize] {
        file: String, line: u32, rtl: Tally, gates: Tally
    }
    struct SequenceCoverage [Clone, Debug, Serialize] {
        faults: Tally, coverage: f64, patterns: usize
    }
    struct SequenceOptions [Clone, Debug, Default, DeserializeOwned] { depth: Option<usize> }
    struct Setup [Clone, Debug, Default, DeserializeOwned] {
        model: Model, scan: Scan, init: Option<Init>, seed: u64, observe: Vec<String>,
        set: Vec<Assignment>, fault_list: Option<SourceFile>, sequence: SequenceOptions,
        rtl: RtlOptions, delay: DelayOptions
    }
    struct ShiftExperiment [Clone, Debug, Serialize] {
        table: String, testbench: Option<String>, states: Vec<String>,
        inputs: Vec<ExperimentSignal>, outputs: Vec<ExperimentSignal>
    }
    struct ShiftPlan [Clone, Debug, Serialize] {
        machine: String, location: Option<Location>, states: Vec<StateRow>, outputs: Vec<String>,
        resets: Vec<String>, order: Vec<String>, method: CycleMethod, cost: CycleCosts,
        costs: ModelCosts, functions_before: Vec<String>, functions_after: Vec<String>,
        distance_before: Option<usize>, distance_after: Option<usize>, warnings: Vec<Problem>
    }
    struct ShiftedDesign [Clone, Debug, Serialize] {
        plan: ShiftPlan, input: String, files: Vec<SourceFile>, changed: Vec<String>, diff: String,
        experiment: Option<ShiftExperiment>, warnings: Vec<Problem>
    }
    struct Simulate [Clone, Debug, Default, DeserializeOwned] {
        patterns: Option<SourceFile>, random: usize, seed: u64, init: Option<Init>
    }
    struct Simulation [Clone, Debug, Serialize] {
        rows: usize, table: String, mismatches: Vec<Mismatch>, warnings: Vec<Problem>
    }
    struct Solution [Clone, Debug, Serialize] {
        satisfiable: Option<bool>, values: Vec<SolvedValue>, unique: bool, conflict: Vec<String>
    }
    struct Solve [Clone, Debug, Default, DeserializeOwned] {
        set: Vec<Assignment>, strategy: Strategy
    }
    struct SolvedValue [Clone, Debug, Serialize] {
        name: String, role: ValueRole, given: bool, value: String, shown: String, bits: String,
        width: usize
    }
    struct Source [Clone, Debug, Default, DeserializeOwned] {
        files: Vec<SourceFile>, top: Option<String>, generics: Vec<Assignment>, as_simulated: bool
    }
    struct SourceFile [Clone, Debug, Eq, Serialize, DeserializeOwned] { name: String, text: String }
    struct StateArc [Clone, Debug, Serialize] { to: usize, condition: String, outputs: Vec<String> }
    struct StateRow [Clone, Debug, Serialize] {
        name: String, code: String, start: bool, reachable: bool, trap: bool, arcs: Vec<StateArc>,
        shift: usize, cases: Vec<u8>
    }
    struct Summary [Clone, Debug, Eq, Serialize] {
        name: String, language: Language, inputs: Vec<PortSummary>, outputs: Vec<PortSummary>,
        flip_flops: Vec<String>, gates: usize, depth: u32
    }
    struct Tally [Copy, Debug, Default, Eq, Serialize] {
        total: usize, detected: usize, untestable: usize, undecided: usize
    }
    struct TestReport [Clone, Debug, Serialize] {
        faults: Tally, coverage: f64, patterns: usize, table: String, list: FaultList,
        verdicts: Vec<Verdict>, first_rows: Vec<u32>, potentially_detected: Vec<u32>,
        kinds: Vec<&'static str>, details: Vec<String>, mismatches: Vec<Mismatch>,
        warnings: Vec<Problem>, stopped: bool
    }
    struct TimeTest [Clone, Debug, Default, DeserializeOwned] {
        setup: Setup, fault: String, slow: Option<String>, extra: Option<f64>, clock: Option<f64>
    }
    struct TimedNet [Clone, Debug, Serialize] { name: String, good: TimedWave, slow: TimedWave }
    struct TimedWave [Clone, Debug, Serialize] { values: String, times: Vec<f64> }
    struct Timing [Clone, Debug, Serialize] {
        fault: String, kind: &'static str, slow: String, extra: f64, clock: f64,
        path: Vec<TimedNet>, sides: Vec<TimedNet>, output: TimedNet, expected: char, sampled: char
    }
    struct WeightSet [Clone, Debug, PartialEq, Serialize] { weights: Vec<f64>, rows: usize }
    struct WeightedTest [Clone, Debug, Serialize] {
        report: TestReport, inputs: Vec<String>, sets: Vec<WeightSet>, generations: Vec<Generation>,
        coverage: Vec<CoveragePoint>, csv: String
    }
}

kept! {
    enum Charset [Copy, Debug, Default, Eq, Serialize, DeserializeOwned] {
        Utf8, Utf16, Cp1250, Cp1251, Latin1
    }
    enum CostModel [Copy, Debug, Default, Eq, Serialize, DeserializeOwned] {
        Published, Minimised, Unminimised
    }
    enum Crossover [Copy, Debug, Eq, Serialize, DeserializeOwned] { Uniform, OnePoint }
    enum CycleMethod [Copy, Debug, Eq, Serialize] { Given, Exact, Heuristic }
    enum Effort [Copy, Debug, Default, Eq, PartialOrd, Ord, Serialize, DeserializeOwned] {
        Fast, Normal, High
    }
    enum FileKind [Copy, Debug, Eq, Serialize] {
        Vhdl, Bench, Verilog, Blif, Patterns, FaultList, Isa, Html, Empty, Unknown
    }
    enum Flow [Copy, Debug, Eq] { Continue, Stop }
    enum Init [Copy, Debug, Eq, Hash, Serialize, DeserializeOwned] { Declared, Unknown }
    enum IoMethod [Copy, Debug, Default, Eq, Serialize, DeserializeOwned] { Bdd, Sat, Published }
    enum Language [Copy, Debug, Eq, Serialize] { Vhdl, Netlist }
    enum Model [Copy, Debug, Default, Eq, Serialize, DeserializeOwned] {
        StuckAt, RtlBit, Mutation, Transition, Path, IoDelay
    }
    enum NetlistFormat [Copy, Debug, Default, Eq, DeserializeOwned] { Bench, Verilog, Blif, Vhdl }
    enum PatternFormat [Copy, Debug, Default, Eq, DeserializeOwned] {
        Table, Test, VhdlTestbench, VerilogTestbench, Stil, Vcd
    }
    enum ProgramFitness [Copy, Debug, Default, Eq, Serialize, DeserializeOwned] { Faults, Toggles }
    enum Reach [Copy, Debug, Eq, Serialize] {
        Observed, PartlyObserved, Applied, NotApplicable, Undecided
    }
    enum Role [Copy, Debug, Eq, Hash, Serialize] {
        Good, Faulty, Activation, Propagation, Constraint
    }
    enum Scan [Copy, Debug, Default, Eq, Hash, Serialize, DeserializeOwned] { Full, None }
    enum Selection [Copy, Debug, Eq, Serialize, DeserializeOwned] { Roulette, Tournament, Each }
    enum SelfTestMethod [Copy, Debug, Default, Eq, Serialize, DeserializeOwned] {
        Incremental, Published, Random
    }
    enum SelfTestTarget [Copy, Debug, Eq, Serialize, DeserializeOwned] { RtlBit, StuckAt, Both }
    enum Severity [Copy, Debug, Eq, PartialOrd, Ord, Serialize] { Error, Warning }
    enum Strategy [Copy, Debug, Default, Eq, Serialize, DeserializeOwned] { AtOnce, BitByBit }
    enum ValueRole [Copy, Debug, Eq, PartialOrd, Ord, Serialize] {
        Input, State, Inner, Output, Next
    }
    enum Verdict [Copy, Debug, Eq, Serialize, DeserializeOwned] { Detected, Untestable, Undecided }
    enum VerdictFormat [Copy, Debug, Default, Eq, DeserializeOwned] { Csv, Json, Undetected }
    enum WeightsMethod [Copy, Debug, Default, Eq, Serialize, DeserializeOwned] { Sets, Published }
}

const _: fn(String, String) -> SourceFile = |name, text| SourceFile { name, text };
const _: fn(String, String) -> Assignment = |name, value| Assignment { name, value };
const _: fn(Flow) = |(Flow::Continue | Flow::Stop)| ();
const _: fn(Verdict) = |(Verdict::Detected | Verdict::Untestable | Verdict::Undecided)| ();

const _: usize = MOST_FILE_BYTES;
const _: fn(&str, &[u8]) -> Result<Decoded, Error> = decode;
const _: fn(&str, &[u8], Option<Charset>) -> Result<Decoded, Error> = decode_as;
const _: fn(&SourceFile) -> FileKind = recognise;
const _: fn(&str) -> Result<Source, Error> = Source::from_function;
const _: fn(Source) -> Result<Design, Error> = Design::load;
const _: fn(&Design) -> &[Problem] = Design::warnings;
const _: fn(&Design) -> Summary = Design::summary;
const _: fn(&Tally) -> f64 = Tally::coverage;
const _: fn(Model) -> bool = Model::is_delay;
const _: fn(&Candidate) -> bool = Candidate::is_exact;
const _: fn(Charset, &str) -> Vec<u8> = Charset::encode;
const _: fn(&TestReport, VerdictFormat) -> ExportVerdicts = ExportVerdicts::new;
