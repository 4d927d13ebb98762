//! Runs each process once, as lowering does, but on words: where lowering makes gates, this makes
//! one block.

use super::circuit::{Arm, Block, Circuit, Input, Kind, PinRole, Tap, local_name};
use crate::rtl::{
    self, Bit, Branch, Design, Direction, Expr, Lowered, Making, ObjectId, ObjectKind, PartKey,
    Statement, StatementId, StatementKind, Target, walk,
};
use crate::source::{Diagnostic, SourceFile, Span, compact};
use rustc_hash::FxHashMap;

/// Bounds time and memory, in bits of connection.
const MOST_WORK: usize = 12_000_000;
/// A `case` with more arms than this, all constant, is a table.
const MOST_CONSTANT_LEGS: usize = 8;

/// The slots that one branch changed, ascending.
type Changes = Vec<(usize, Tap)>;

pub struct Builder<'a> {
    pub design: &'a Design,
    pub files: &'a [SourceFile],
    pub circuit: Circuit,
    /// Equal blocks of one process are made once, as their gates are.
    pub made: FxHashMap<(String, Vec<Tap>), usize>,
    pub process: usize,
    pub statement: StatementId,
    /// What the present statement assigns.
    pub target: Option<ObjectId>,
    /// The clock whose edge the latest condition tests.
    pub tested: Option<Input>,
    /// For each object, the clock under which this process assigns it.
    pub clocks: Vec<Option<Input>>,
    /// For each object, its port as the instance's parent reads it.
    pub outputs: Vec<Option<usize>>,
    pub levels: [Tap; 2],
    /// Where each object starts in `slots`. The last is the flag that is false after a `Leave`.
    starts: Vec<usize>,
    slots: Vec<Tap>,
    trail: Vec<(usize, Tap)>,
    /// Each enclosing block with the slot that tells whether it was left, and whether an outer one
    /// may be.
    open: Vec<(StatementId, usize, bool)>,
    clock: Option<Input>,
    arm: Option<usize>,
    work: usize,
}

impl Circuit {
    pub fn new(
        design: &Design,
        lowered: &Lowered,
        files: &[SourceFile],
    ) -> Result<Self, Diagnostic> {
        let mut starts = vec![0];
        for object in &design.objects {
            starts.push(starts[starts.len() - 1] + object.initial.len());
        }
        let mut builder = Builder {
            design,
            files,
            circuit: Self::default(),
            made: FxHashMap::default(),
            process: usize::MAX,
            statement: StatementId(0),
            target: None,
            tested: None,
            clocks: vec![None; design.objects.len()],
            outputs: vec![None; design.objects.len()],
            levels: [Tap::VOID; 2],
            slots: vec![Tap::VOID; starts[design.objects.len()] + 1],
            starts,
            trail: Vec::new(),
            open: Vec::new(),
            clock: None,
            arm: None,
            work: 0,
        };
        let mut drivers = builder.add_objects();
        builder.levels = [Bit::Zero, Bit::One].map(|bit| builder.constant(&[bit], None)[0]);
        let running = builder.running();
        builder.slots[running] = builder.levels[1];
        let mut is_stored = vec![false; design.objects.len()];
        lowered.flops.iter().flatten().for_each(|(object, _)| is_stored[object.index()] = true);
        for process in 0..design.processes.len() {
            builder.run(process, &is_stored, &mut drivers);
        }
        if builder.work > MOST_WORK {
            return Err(Diagnostic::error(
                "too-large",
                "the design is too large to draw as blocks",
            )
            .help("look at its gates, or choose a part as the top"));
        }
        builder.resolve(drivers);
        builder.circuit.sweep();
        builder.circuit.mark_controls();
        Ok(builder.circuit)
    }

    /// Drops the blocks that lead to no signal, such as the register of a variable that is always
    /// written before it is read.
    fn sweep(&mut self) {
        let mut is_live = vec![false; self.blocks.len()];
        let is_root = |block: &Block| matches!(block.kind, Kind::Wire | Kind::Input | Kind::Output);
        let mut pending: Vec<usize> =
            (0..is_live.len()).filter(|&block| is_root(&self.blocks[block])).collect();
        while let Some(block) = pending.pop() {
            is_live[block] = true;
            for tap in self.blocks[block].taps() {
                if !std::mem::replace(&mut is_live[tap.block], true) {
                    pending.push(tap.block);
                }
            }
        }
        for (block, _) in self.blocks.iter_mut().zip(is_live).filter(|it| !it.1) {
            (block.kind, block.inputs) = (Kind::Gone, Vec::new());
        }
    }
}

impl<'a> Builder<'a> {
    pub fn add(
        &mut self,
        kind: Kind,
        title: &str,
        width: usize,
        span: Span,
        inputs: Vec<Input>,
    ) -> usize {
        self.work += 20 + width + inputs.iter().map(|input| input.taps.len()).sum::<usize>();
        let process = self.design.processes.get(self.process);
        self.circuit.blocks.push(Block {
            kind,
            title: title.into(),
            note: String::new(),
            inputs,
            bits: (0..width as u32).collect(),
            constant: Vec::new(),
            signed: false,
            span,
            object: None,
            target: self.target,
            instance: process.map_or(0, |process| process.instance),
            process: process.map(|_| self.process),
            arm: self.arm,
            reset_value: None,
            role: PinRole::Data,
            absorbed_by: None,
            is_rival: false,
            is_clocked: self.clock.is_some(),
        });
        self.circuit.blocks.len() - 1
    }

    /// Makes `block` stand for these bits of an object.
    fn name(&mut self, block: usize, id: ObjectId, bits: Vec<u32>) {
        let (object, block) = (self.design.object(id), &mut self.circuit.blocks[block]);
        block.signed = object.of_type.is_signed() && bits.len() == object.initial.len();
        block.bits = bits;
        if object.kind != ObjectKind::Temporary {
            (block.object, block.target) = (Some(id), Some(id));
        }
    }

    /// A block outside any process that stands for a whole object.
    fn add_for(&mut self, kind: Kind, id: ObjectId, inputs: Vec<Input>) -> usize {
        let object = self.design.object(id);
        let block = self.add(kind, local_name(self.design, id), 0, object.span, inputs);
        self.name(block, id, (0..object.width()).collect());
        self.circuit.blocks[block].instance = object.instance;
        block
    }

    /// Makes the signals and their ports, and gives each signal's drivers so far.
    fn add_objects(&mut self) -> Vec<Vec<usize>> {
        let design = self.design;
        let ids = || (0..design.objects.len() as u32).map(ObjectId);
        for id in ids() {
            let is_signal = design.object(id).kind == ObjectKind::Signal;
            self.add_for(if is_signal { Kind::Wire } else { Kind::Gone }, id, Vec::new());
        }
        let mut directions: Vec<_> =
            design.objects.iter().map(|it| it.is_inner_port.then_some(Direction::In)).collect();
        // The design does not say which way an inner port goes, but only an output is driven from
        // within, or read from without.
        for process in &design.processes {
            for statement in walk(&process.body) {
                let StatementKind::Assign { target, value } = &statement.kind else { continue };
                let is_within = |id: ObjectId| design.object(id).instance == process.instance;
                let is_connection = process.kind == rtl::ProcessKind::Connection;
                let is_below = |&id: &ObjectId| is_connection && !is_within(id);
                for id in value
                    .reads()
                    .filter(is_below)
                    .chain([target.object].into_iter().filter(|&id| is_within(id)))
                {
                    directions[id.index()] = directions[id.index()].and(Some(Direction::Out));
                }
            }
        }
        design.ports.iter().for_each(|port| directions[port.object.index()] = Some(port.direction));
        let mut drivers = vec![Vec::new(); design.objects.len()];
        let may_yield = design.reached_by(|bit| bit == Bit::Floating || bit.is_weak());
        for id in ids() {
            let Some(direction) = directions[id.index()] else { continue };
            if direction == Direction::In || direction == Direction::InOut && may_yield[id.index()]
            {
                drivers[id.index()].push(self.add_for(Kind::Input, id, Vec::new()));
            }
            if direction != Direction::In {
                let input = Input::data("", self.circuit.result(id.index()));
                self.outputs[id.index()] = Some(self.add_for(Kind::Output, id, vec![input]));
            }
        }
        drivers
    }

    /// Connects each signal to what drives it.
    fn resolve(&mut self, drivers: Vec<Vec<usize>>) {
        self.process = usize::MAX;
        for (index, mut drivers) in drivers.into_iter().enumerate().filter(|it| !it.1.is_empty()) {
            let (id, mut signal) = (ObjectId(index as u32), index);
            let object = self.design.object(id);
            if object.is_inner_port && self.circuit.blocks[drivers[0]].kind == Kind::Input {
                // What the parent drives arrives through the port.
                signal = drivers.remove(0);
                self.circuit.blocks[index].inputs =
                    vec![Input::data("", self.circuit.result(signal))];
            }
            let (mut taps, mut is_shared) = (vec![Tap::VOID; object.initial.len()], false);
            for &driver in &drivers {
                for (tap, &bit) in
                    self.circuit.result(driver).into_iter().zip(&self.circuit.blocks[driver].bits)
                {
                    is_shared |= std::mem::replace(&mut taps[bit as usize], tap) != Tap::VOID;
                }
            }
            if is_shared {
                let inputs = drivers.iter().map(|&it| Input::data("", self.circuit.result(it)));
                let bus = self.add_for(Kind::Bus, id, inputs.collect());
                taps = self.circuit.result(bus);
                for &driver in &drivers {
                    let source = self.circuit.blocks[driver].taps().next().map(|tap| tap.block);
                    let store = source.filter(|&it| self.circuit.blocks[it].object == Some(id));
                    for rival in store.into_iter().chain([driver]) {
                        self.circuit.blocks[rival].is_rival = true;
                    }
                }
            }
            self.circuit.blocks[signal].inputs = vec![Input::data("", taps)];
        }
    }

    fn run(&mut self, index: usize, is_stored: &[bool], drivers: &mut [Vec<usize>]) {
        let process = &self.design.processes[index];
        (self.process, self.target) = (index, None);
        self.made.clear();
        // Until it is assigned, each bit is what its storage holds.
        let mut held = Vec::new();
        for statement in walk(&process.body) {
            let StatementKind::Assign { target, .. } = &statement.kind else { continue };
            if self.design.object(target.object).kind != ObjectKind::Temporary {
                let slots = self.reach(target).into_iter();
                held.extend(slots.filter(|&slot| {
                    std::mem::replace(&mut self.slots[slot], self.levels[0]) == Tap::VOID
                }));
            }
        }
        held.sort_unstable();
        let mut stores = Vec::new();
        for (id, slots) in self.by_object(&held) {
            let Some(id) = id else { continue };
            let store =
                self.add(Kind::Gone, local_name(self.design, id), 0, process.span, Vec::new());
            self.name(store, id, self.bits_of(id, slots));
            (0..).zip(slots).for_each(|(bit, &slot)| self.slots[slot] = Tap { block: store, bit });
            stores.push((id, store, slots));
        }
        self.body(&process.body);
        self.target = None;
        for (id, store, slots) in stores {
            let mut taps: Vec<Tap> = slots.iter().map(|&slot| self.slots[slot]).collect();
            let clock = self.clocks[id.index()].take();
            if clock.is_some() || is_stored[id.index()] && self.circuit.holds(store, &taps) {
                self.make_storage(store, taps, clock);
                taps = self.circuit.result(store);
            }
            if self.design.object(id).kind == ObjectKind::Signal {
                let span = self.circuit.blocks[store].span;
                let title = local_name(self.design, id);
                let driver = self.add(Kind::Wire, title, 0, span, vec![Input::data("", taps)]);
                self.name(driver, id, self.bits_of(id, slots));
                drivers[id.index()].push(driver);
            }
        }
        self.take_back(0);
        held.iter().for_each(|&slot| self.slots[slot] = Tap::VOID);
    }

    /// The slots that an assignment may write, ascending.
    fn reach(&mut self, target: &Target) -> Vec<usize> {
        let mut offsets = vec![self.starts[target.object.index()] + target.offset as usize];
        for subscript in &target.subscripts {
            let mut inner = Vec::new();
            for offset in offsets {
                inner.extend(subscript.places().map(|place| offset + place.1 as usize));
            }
            offsets = inner;
        }
        let mut slots = Vec::new();
        offsets.into_iter().for_each(|offset| slots.extend(offset..offset + target.width as usize));
        slots.sort_unstable();
        slots.dedup();
        self.work += slots.len();
        slots
    }

    /// Ascending slots, object by object. A flag belongs to none.
    fn by_object<'s>(&self, mut slots: &'s [usize]) -> Vec<(Option<ObjectId>, &'s [usize])> {
        let mut runs = Vec::new();
        while let Some(&first) = slots.first() {
            let next = self.starts.partition_point(|&start| start <= first);
            let end = self.starts.get(next);
            let (run, rest) =
                slots.split_at(end.map_or(1, |end| slots.partition_point(|slot| slot < end)));
            runs.push((end.map(|_| ObjectId(next as u32 - 1)), run));
            slots = rest;
        }
        runs
    }

    fn bits_of(&self, id: ObjectId, slots: &[usize]) -> Vec<u32> {
        slots.iter().map(|slot| (slot - self.starts[id.index()]) as u32).collect()
    }

    pub fn variable(&self, id: ObjectId, offset: u32, width: u32) -> Vec<Tap> {
        self.slots[self.starts[id.index()] + offset as usize..][..width as usize].to_vec()
    }

    fn running(&self) -> usize {
        self.starts[self.starts.len() - 1]
    }

    fn set(&mut self, slots: &[usize], taps: &[Tap]) {
        for (&slot, &tap) in slots.iter().zip(taps) {
            self.trail.push((slot, std::mem::replace(&mut self.slots[slot], tap)));
        }
    }

    fn take_back(&mut self, mark: usize) -> Changes {
        let mut slots: Vec<usize> = self.trail[mark..].iter().map(|change| change.0).collect();
        self.work += slots.len();
        slots.sort_unstable();
        slots.dedup();
        let changes = slots.into_iter().map(|slot| (slot, self.slots[slot])).collect();
        for (slot, old) in self.trail.drain(mark..).rev() {
            self.slots[slot] = old;
        }
        changes
    }

    fn body(&mut self, body: &'a [Statement]) {
        for statement in body {
            if self.work > MOST_WORK {
                return;
            }
            (self.statement, self.target) = (statement.id, None);
            match &statement.kind {
                StatementKind::Assign { target, value } => self.assign(statement, target, value),
                StatementKind::If { branches, otherwise } => {
                    self.if_statement(statement, branches, otherwise)
                }
                StatementKind::Case { selector, arms } => {
                    self.case_statement(statement, selector, arms)
                }
                StatementKind::Block(body) => self.block(statement, body),
                StatementKind::Leave(block) => self.leave(*block, statement.span),
            }
        }
    }

    fn assign(&mut self, statement: &Statement, target: &Target, value: &Expr) {
        let (id, first) = (target.object, self.circuit.blocks.len());
        self.target = Some(id).filter(|_| self.design.object(id).kind != ObjectKind::Temporary);
        let (mut taps, slots) = (self.taps(value), self.reach(target));
        let old: Vec<Tap> = slots.iter().map(|&slot| self.slots[slot]).collect();
        let (running, making) = (self.slots[self.running()], Making::Write(id));
        let key = PartKey { statement: statement.id, making };
        if let Some(block) = self.circuit.whole(&taps).filter(|&block| block >= first) {
            self.circuit.owners.insert(key, block as u32);
            let own = &mut self.circuit.blocks[block];
            if own.is_drawn() && taps.len() == self.design.object(id).initial.len() {
                own.object = self.target;
            }
        }
        if target.subscripts.is_empty() {
            taps = self.choose(running, taps, old, statement.span, Some((making, id, &slots)));
        } else {
            let mut inputs = vec![Input::data("old", old), Input::data("data", taps)];
            for subscript in &target.subscripts {
                inputs.push(Input::data("index", self.taps(&subscript.index)));
            }
            if running != self.levels[1] {
                inputs.push(Input::new("en", PinRole::Enable, vec![running]));
            }
            let block = self.add(Kind::Write, "write", 0, statement.span, inputs);
            self.record(block, (making, id, &slots));
            taps = self.circuit.result(block);
        }
        self.set(&slots, &taps);
        if self.clock.is_some() && self.clocks[id.index()].is_none() {
            self.clocks[id.index()] = self.clock.clone();
        }
    }

    /// Says which part of the lowering, and which bits of which object, a new block is.
    fn record(&mut self, block: usize, (making, id, slots): Joined) {
        self.name(block, id, self.bits_of(id, slots));
        self.circuit.results.insert(PartKey { statement: self.statement, making }, block as u32);
    }

    /// `then` where `select` holds, by a multiplexer if one is needed.
    pub fn choose(
        &mut self,
        select: Tap,
        mut then: Vec<Tap>,
        mut otherwise: Vec<Tap>,
        span: Span,
        joined: Option<Joined>,
    ) -> Vec<Tap> {
        match self.circuit.constant(select) {
            Some(Bit::One) => return then,
            Some(Bit::Zero) => return otherwise,
            _ => {}
        }
        // Nothing reads a temporary where it was not assigned.
        for (then, otherwise) in then.iter_mut().zip(&mut otherwise) {
            match (*then, *otherwise) {
                (Tap::VOID, other) => *then = other,
                (other, Tap::VOID) => *otherwise = other,
                _ => {}
            }
        }
        if then == otherwise {
            return then;
        }
        let (select, inverted) = self.circuit.uninverted(select);
        if inverted {
            std::mem::swap(&mut then, &mut otherwise);
        }
        let level = |taps: &[Tap]| self.circuit.constant(taps[0]).filter(|_| taps.len() == 1);
        // Outside the edge, a constant is an asynchronous reset and must stay in sight.
        let is_reset =
            self.clock.is_none() && joined.is_some_and(|it| self.clocks[it.1.index()].is_some());
        let (kind, title, inputs) = match (level(&then), level(&otherwise)) {
            (Some(Bit::One), Some(Bit::Zero)) if !is_reset => return vec![select],
            (Some(Bit::Zero), Some(Bit::One)) if !is_reset => {
                (Kind::Gate, "not", vec![Input::data("", vec![select])])
            }
            _ => {
                let select = Input::new("", PinRole::Select, vec![select]);
                (Kind::Mux, "", vec![Input::data("0", otherwise), Input::data("1", then), select])
            }
        };
        let block = self.add(kind, title, inputs[0].taps.len(), span, inputs);
        joined.into_iter().for_each(|joined| self.record(block, joined));
        self.circuit.result(block)
    }

    fn branch(&mut self, word: &str, title: Option<Span>, body: &'a [Statement]) -> Changes {
        let (outer, mark) = (self.arm, self.trail.len());
        if let (Some(first), false) = (body.first(), word.is_empty()) {
            let text = title.map_or_else(String::new, |span| compact(span.text(self.files)));
            let (title, span) = (format!("{word} {text}"), title.unwrap_or(first.span));
            self.circuit.arms.push(Arm { title, span, parent: outer });
            self.arm = Some(self.circuit.arms.len() - 1);
        }
        self.body(body);
        self.arm = outer;
        self.take_back(mark)
    }

    /// The slots that any branch changed, ascending.
    fn changed(&mut self, statement: &Statement, changes: &[Changes]) -> Vec<usize> {
        (self.statement, self.target) = (statement.id, None);
        let mut slots = Vec::new();
        changes.iter().for_each(|list| slots.extend(list.iter().map(|change| change.0)));
        slots.sort_unstable();
        slots.dedup();
        self.work += slots.len() * changes.len() / 4;
        if self.work > MOST_WORK { Vec::new() } else { slots }
    }

    fn after(&self, changes: &[(usize, Tap)], slots: &[usize]) -> Vec<Tap> {
        let tap = |&slot: &usize| {
            changes
                .binary_search_by_key(&slot, |it| it.0)
                .map_or(self.slots[slot], |at| changes[at].1)
        };
        slots.iter().map(tap).collect()
    }

    fn if_statement(
        &mut self,
        statement: &Statement,
        branches: &'a [Branch],
        otherwise: &'a [Statement],
    ) {
        let (mut conditions, mut changes) = (Vec::new(), Vec::new());
        let outer = self.clock.clone();
        for branch in branches {
            (self.statement, self.target, self.tested) = (statement.id, None, None);
            let holds = self.taps(&branch.condition)[0];
            let edge = self.tested.take();
            self.clock = edge.clone().or(outer.clone());
            let word = if edge.is_some() { "" } else { "if" };
            changes.push(self.branch(word, Some(branch.span), &branch.body));
            self.clock = outer.clone();
            conditions.push((holds, edge));
        }
        changes.push(self.branch("else", None, otherwise));
        let changed = self.changed(statement, &changes);
        for (id, slots) in self.by_object(&changed) {
            let (old, mut taps) =
                (self.after(&[], slots), self.after(&changes[branches.len()], slots));
            for (index, (holds, edge)) in conditions.iter().enumerate().rev() {
                let (then, mut select) = (self.after(&changes[index], slots), *holds);
                if let Some(edge) = edge {
                    // The register stands for the edge, unless another branch assigns too.
                    if then == old {
                        continue;
                    } else if taps != old {
                        select = edge.taps[0];
                    }
                    self.clock = Some(edge.clone());
                }
                let joined = id.map(|id| (Making::Join(id, index as u32), id, slots));
                let span = Span { start: branches[index].span.start, ..statement.span };
                let span = if statement.form == rtl::Form::Whole && index > 0 {
                    span
                } else {
                    statement.span
                };
                taps = self.choose(select, then, taps, span, joined);
                self.clock = outer.clone();
            }
            self.set(slots, &taps);
        }
    }

    fn case_statement(&mut self, statement: &Statement, selector: &Expr, arms: &'a [rtl::Arm]) {
        let select = self.taps(selector);
        let changes: Vec<Changes> =
            arms.iter().map(|arm| self.branch("when", Some(arm.span), &arm.body)).collect();
        let changed = self.changed(statement, &changes);
        for (id, slots) in self.by_object(&changed) {
            let mut legs: Vec<Input> = Vec::new();
            for (arm, changes) in arms.iter().zip(&changes) {
                let taps = self.after(changes, slots);
                let label = compact(arm.span.text(self.files)).replace(['"', '\''], "");
                let label = if arm.choices.is_empty() { "others" } else { &label };
                match legs.iter_mut().rev().take(64).find(|leg| leg.taps == taps) {
                    Some(leg) if label == "others" => leg.label = label.into(),
                    Some(leg) => leg.label += &format!(" | {label}"),
                    None if taps.iter().all(|&tap| tap == Tap::VOID) => {}
                    None => legs.push(Input::data(label, taps)),
                }
            }
            if legs.len() < 2 {
                legs.iter().for_each(|only| self.set(slots, &only.taps));
                continue;
            }
            let is_table = legs.len() > MOST_CONSTANT_LEGS
                && legs.iter().all(|leg| self.circuit.is_constant(&leg.taps));
            let block = if is_table {
                self.table(arms.len(), slots.len(), statement.span, select.clone())
            } else {
                legs.push(Input::new("", PinRole::Select, select.clone()));
                self.add(Kind::Mux, "", slots.len(), statement.span, legs)
            };
            id.into_iter().for_each(|id| self.record(block, (Making::Join(id, 0), id, slots)));
            self.set(slots, &self.circuit.result(block));
        }
    }

    fn block(&mut self, statement: &Statement, body: &'a [Statement]) {
        let running = self.running();
        let mut on_exit = self.slots[running];
        self.slots.push(self.levels[0]);
        self.open.push((statement.id, self.slots.len() - 1, false));
        self.body(body);
        if let Some((_, left, true)) = self.open.pop() {
            on_exit = self.either(self.slots[running], self.slots[left], statement.span);
        }
        self.set(&[running], &[on_exit]);
    }

    fn leave(&mut self, id: StatementId, span: Span) {
        let Some(depth) = self.open.iter().rposition(|block| block.0 == id) else { return };
        self.open[depth + 1..].iter_mut().for_each(|block| block.2 = true);
        let (left, running) = (self.open[depth].1, self.running());
        let now = self.either(self.slots[left], self.slots[running], span);
        self.set(&[left, running], &[now, self.levels[0]]);
    }

    fn either(&mut self, a: Tap, b: Tap, span: Span) -> Tap {
        self.choose(a, vec![self.levels[1]], vec![b], span, None)[0]
    }
}

/// A part of the lowering, and the slots of the object that it gives.
pub type Joined<'s> = (Making, ObjectId, &'s [usize]);
