// The declarations that release 0.1.0 generated for the package's operations, without their comments.
export interface Operations {
    "faults": { request: ListFaults; result: FaultList };
    "generate": { request: Generate; result: TestReport };
    "grade": { request: Grade; result: TestReport };
    "explain": { request: Explain; result: Explanation };
    "simulate": { request: Simulate; result: Simulation };
    "diagnose": { request: Diagnose; result: Diagnosis };
    "convert": { request: Convert; result: Exported };
    "export-patterns": { request: ExportPatterns; result: Exported };
}
export interface Problem {
    severity: Severity;
    code: string;
    message: string;
    help: string | null;
    location: Location | null;
}
export interface Progress {
    stage: string;
    done: number;
    total: number;
    samples: Sample[];
}
export interface Source {
    files?: SourceFile[];
    top?: string | null;
    generics?: Assignment[];
    as_simulated?: boolean;
}
export interface Summary {
    name: string;
    language: Language;
    inputs: PortSummary[];
    outputs: PortSummary[];
    flip_flops: string[];
    gates: number;
    depth: number;
}
export interface ListFaults {
    setup?: Setup;
}
export interface FaultList {
    names: string[];
    files: number[];
    lines: number[];
}
export interface Generate {
    setup?: Setup;
    effort?: Effort;
    check_proofs?: boolean;
}
export interface TestReport {
    faults: Tally;
    coverage: number;
    patterns: number;
    table: string;
    list: FaultList;
    verdicts: Verdict[];
    first_rows: number[];
    potentially_detected: number[];
    kinds: string[];
    details: string[];
    mismatches: Mismatch[];
    warnings: Problem[];
    stopped: boolean;
}
export interface Grade {
    setup?: Setup;
    patterns?: SourceFile | null;
    random?: number;
}
export interface Explain {
    setup?: Setup;
    fault?: string;
    cnf?: boolean;
    dimacs?: boolean;
}
export interface Explanation {
    fault: string;
    verdict: Verdict;
    patterns: number;
    table: string;
    remarks: Remark[];
    cnf: Cnf | null;
    dimacs: string | null;
}
export interface Simulate {
    patterns?: SourceFile | null;
    random?: number;
    seed?: number;
    init?: Init | null;
}
export interface Simulation {
    rows: number;
    table: string;
    mismatches: Mismatch[];
    warnings: Problem[];
}
export interface Diagnose {
    setup?: Setup;
    observed?: SourceFile | null;
    most?: number;
}
export interface Diagnosis {
    rows: number;
    failing_rows: number;
    failing_bits: number;
    candidates: Candidate[];
    warnings: Problem[];
    stopped: boolean;
}
export interface Convert {
    format?: NetlistFormat;
    insert_scan?: boolean;
}
export interface Exported {
    text: string;
    warnings: Problem[];
}
export interface ExportPatterns {
    setup?: Setup;
    patterns?: SourceFile | null;
    format?: PatternFormat;
}
export type Severity = "error" | "warning";
export interface Location {
    file: string;
    line: number;
    column: number;
    end_line: number;
    end_column: number;
}
export interface Sample {
    series: string;
    values: number[];
    text: string;
}
export interface SourceFile {
    name: string;
    text: string;
}
export interface Assignment {
    name: string;
    value: string;
}
export type Language = "vhdl" | "netlist";
export interface PortSummary {
    name: string;
    width: number;
}
export interface Setup {
    model?: Model;
    scan?: Scan;
    init?: Init | null;
    seed?: number;
    observe?: string[];
    set?: Assignment[];
    fault_list?: SourceFile | null;
    sequence?: SequenceOptions;
    rtl?: RtlOptions;
    delay?: DelayOptions;
}
export type Effort = "fast" | "normal" | "high";
export interface Tally {
    total: number;
    detected: number;
    untestable: number;
    undecided: number;
}
export type Verdict = "detected" | "untestable" | "undecided";
export interface Mismatch {
    row: number;
    output: string;
    expected: string;
    actual: string;
}
export interface Remark {
    message: string;
    location: Location | null;
}
export interface Cnf {
    variables: string[];
    nets: string[];
    solution: boolean[] | null;
    literals: number[];
    clause_starts: number[];
    groups: ClauseGroup[];
    stages: CnfStage[];
}
export type Init = "declared" | "unknown";
export interface Candidate {
    fault: string;
    location: Location | null;
    explained: number;
    unexplained: number;
    mispredicted: number;
}
export type NetlistFormat = "bench" | "verilog" | "blif" | "vhdl";
export type PatternFormat = "table" | "test" | "vhdl-testbench" | "verilog-testbench" | "stil" | "vcd";
export type Model = "stuck-at" | "rtl-bit" | "mutation" | "transition" | "path" | "io-delay";
export type Scan = "full" | "none";
export interface SequenceOptions {
    depth?: number | null;
}
export interface RtlOptions {
    strategy?: Strategy;
}
export interface DelayOptions {
    longest?: number | null;
    paths?: string[];
    delays?: SourceFile[];
    io_method?: IoMethod;
    node_limit?: number | null;
    connected_only?: boolean;
}
export interface ClauseGroup {
    role: Role;
    net: string | null;
    gate: string | null;
    frame: number | null;
    file: number;
    line: number;
    first_clause: number;
    clause_count: number;
}
export interface CnfStage {
    title: string;
    clause_count: number;
}
export type Strategy = "at-once" | "bit-by-bit";
export type IoMethod = "bdd" | "sat" | "published";
export type Role = "good" | "faulty" | "activation" | "propagation" | "constraint";
