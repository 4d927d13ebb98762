//! The assembler. It adds one macro at a time, and never moves what it has placed.

use super::{Action, Call, CodeBit, Expr, Macro, Operand, Place, Processor};
use crate::source::{Diagnostic, Span};
use rustc_hash::FxHashMap;

/// What the memories hold before the first clock.
#[derive(Clone, Debug, Default)]
pub struct Image {
    words: FxHashMap<Place, u64>,
    /// The word at which each macro starts.
    pub starts: Vec<u32>,
    code_used: u32,
    pub constants_used: u32,
    results_used: usize,
}

/// What became of one macro, for a listing.
#[derive(Debug, Default)]
pub struct Placed {
    /// For each action, its first word and the values of its operands.
    pub actions: Vec<(u32, Vec<i64>)>,
    pub constants: Vec<Place>,
}

/// The values of a macro's names in one call.
struct Scope<'a> {
    arguments: &'a [i64],
    labels: Vec<i64>,
    results: Vec<i64>,
    constants: Vec<i64>,
}

impl Scope<'_> {
    fn value(&self, expr: &Expr) -> i64 {
        match expr {
            Expr::Number(number) => *number,
            Expr::Parameter(index) => self.arguments[*index],
            Expr::Label(index) => self.labels[*index],
            Expr::Result(index) => self.results[*index],
            Expr::Constant(index) => self.constants[*index],
            Expr::Binary(operator, operands) => {
                operator(self.value(&operands[0]), self.value(&operands[1]))
            }
        }
    }
}

impl Operand {
    /// The code of `value` in an instruction at `address`.
    pub fn code(&self, value: i64, address: i64) -> Result<i64, Diagnostic> {
        let of_type = &self.of_type;
        let distance = value.wrapping_sub(of_type.relative.map_or(0, |after| address + after));
        let has_name =
            of_type.names.is_empty() || of_type.names.iter().any(|&(_, code)| code == value);
        if has_name
            && distance % of_type.scale == 0
            && of_type.codes.contains(&(distance / of_type.scale))
        {
            return Ok(distance / of_type.scale);
        }
        Err(self.misfit(&format!(
            "{}{distance}",
            if of_type.relative.is_some() { "the distance " } else { "" }
        )))
    }

    pub fn misfit(&self, what: &str) -> Diagnostic {
        let ([low, high], scale) = (self.of_type.bounds(), self.of_type.scale);
        let steps = if scale == 1 { String::new() } else { format!(" in steps of {scale}") };
        Diagnostic::error(
            "operand-range",
            format!("{what} does not fit the operand `{}`", self.name),
        )
        .help(format!("its type `{}` runs from {low} to {high}{steps}", self.of_type.name))
    }
}

fn full(region: &str, span: Span) -> Diagnostic {
    Diagnostic::error("memory-full", format!("there is no room left in `{region}`"))
        .at(span)
        .help(format!("give `{region}` more addresses under [layout]"))
}

impl Image {
    /// The start and then `calls`.
    pub fn open(processor: &Processor, calls: &[Call]) -> Result<Self, Diagnostic> {
        let mut image = Self::default();
        image.append(processor, &processor.start, &[])?;
        image.extend(processor, calls)?;
        Ok(image)
    }

    pub fn extend(&mut self, processor: &Processor, calls: &[Call]) -> Result<(), Diagnostic> {
        calls.iter().try_for_each(|call| {
            let called = &processor.macros[call.of];
            self.append(processor, called, &called.arguments(&call.genes)).map(drop)
        })
    }

    pub fn closed(mut self, processor: &Processor) -> Result<Self, Diagnostic> {
        self.append(processor, &processor.end, &[])?;
        Ok(self)
    }

    /// The words of code and constants.
    pub fn len(&self) -> usize {
        self.words.len()
    }

    #[inline]
    pub fn get(&self, place: Place) -> Option<u64> {
        self.words.get(&place).copied()
    }

    /// The assembled words of one memory, by rising address.
    pub fn words(&self, memory: usize) -> Vec<(u32, u64)> {
        let own = self.words.iter().filter(|(place, _)| place.memory as usize == memory);
        let mut words: Vec<(u32, u64)> = own.map(|(place, &value)| (place.word, value)).collect();
        words.sort_unstable();
        words
    }

    /// After an error the image is of no further use.
    pub fn append(
        &mut self,
        processor: &Processor,
        called: &Macro,
        arguments: &[i64],
    ) -> Result<Placed, Diagnostic> {
        let (board, layout) = (&processor.board, &processor.layout);
        let shift = board.memories[board.data_memory()].shift;
        let turns = self.results_used..self.results_used + called.results;
        let results = turns.map(|turn| i64::from(layout.result(turn)) << shift).collect();
        self.results_used += called.results;
        let (labels, constants) = (vec![0; called.labels.len()], vec![0; called.constants.len()]);
        let mut scope = Scope { arguments, labels, results, constants };

        let mut placed = Placed::default();
        self.place_constants(processor, called, &mut scope, &mut placed)?;
        self.place_code(processor, called, &mut scope, &mut placed)?;
        for (constant, &place) in called.constants.iter().zip(&placed.constants) {
            self.put_number(processor, place, scope.value(&constant.value), constant.span)?;
        }
        for ((action, span), (word, values)) in called.actions.iter().zip(&mut placed.actions) {
            match action {
                Action::Instruction(index, operands) => {
                    values.extend(operands.iter().map(|operand| scope.value(operand)));
                    self.encode(processor, *index, values, *word)
                        .map_err(|error| error.at(*span))?;
                }
                Action::Skip(count) => values.push(scope.value(count).max(0)),
                Action::Word(value) => {
                    self.put_number(
                        processor,
                        Place { memory: 0, word: *word },
                        scope.value(value),
                        *span,
                    )?;
                }
                _ => {}
            }
        }
        Ok(placed)
    }

    fn place_constants(
        &mut self,
        processor: &Processor,
        called: &Macro,
        scope: &mut Scope,
        placed: &mut Placed,
    ) -> Result<(), Diagnostic> {
        let memory = processor.board.constant_memory();
        for (index, constant) in called.constants.iter().enumerate() {
            let word = match &constant.address {
                Some(address) => word_at(processor, memory, scope.value(address), constant.span)?,
                None => {
                    let free = processor
                        .layout
                        .constants
                        .clone()
                        .and_then(|mut all| all.nth(self.constants_used as usize));
                    self.constants_used += 1;
                    free.ok_or_else(|| full("constants", constant.span))?
                }
            };
            scope.constants[index] = i64::from(word) << processor.board.memories[memory].shift;
            placed.constants.push(Place { memory: memory as u32, word });
        }
        Ok(())
    }

    fn place_code(
        &mut self,
        processor: &Processor,
        called: &Macro,
        scope: &mut Scope,
        placed: &mut Placed,
    ) -> Result<(), Diagnostic> {
        let (memory, code) = (&processor.board.memories[0], &processor.layout.code);
        let (mut main, mut aside) = (code.start() + self.code_used, None);
        self.starts.push(main);
        for (action, span) in &called.actions {
            if let Action::Origin(address) = action {
                aside = address
                    .as_ref()
                    .map(|address| word_at(processor, 0, scope.value(address), *span))
                    .transpose()?;
            }
            let next = aside.as_mut().unwrap_or(&mut main);
            placed.actions.push((*next, Vec::new()));
            match action {
                Action::Instruction(index, _) => {
                    *next += (processor.instructions[*index].encoding.len() / memory.width) as u32
                }
                Action::Word(_) => *next += 1,
                Action::Skip(count) => {
                    *next += scope.value(count).clamp(0, i64::from(memory.words())) as u32
                }
                Action::Label(label) => scope.labels[*label] = i64::from(*next) << memory.shift,
                Action::Origin(_) => {}
            }
            if main > code.end() + 1 {
                return Err(full("code", *span));
            }
            let far = processor
                .layout
                .far_code
                .as_ref()
                .filter(|far| far.contains(&placed.actions[placed.actions.len() - 1].0));
            if aside.is_some_and(|next| next > far.map_or(memory.words(), |far| far.end() + 1)) {
                return Err(full("far_code", *span));
            }
        }
        self.code_used = main - code.start();
        Ok(())
    }

    fn encode(
        &mut self,
        processor: &Processor,
        index: usize,
        values: &[i64],
        first: u32,
    ) -> Result<(), Diagnostic> {
        let (instruction, memory) = (&processor.instructions[index], &processor.board.memories[0]);
        let code = |(operand, &value): (&Operand, &i64)| {
            operand.code(value, i64::from(first) << memory.shift)
        };
        let codes: Vec<i64> =
            instruction.syntax.operands.iter().zip(values).map(code).collect::<Result<_, _>>()?;
        let level = |bit: &CodeBit| match *bit {
            CodeBit::Fixed(level) => u64::from(level),
            CodeBit::Any => 0,
            CodeBit::Operand { operand, bit } => (codes[operand] >> bit & 1) as u64,
        };
        instruction.encoding.chunks(memory.width).zip(first..).try_for_each(|(bits, word)| {
            self.put(
                processor,
                Place { memory: 0, word },
                bits.iter().fold(0, |high, bit| high << 1 | level(bit)),
            )
        })
    }

    /// Takes `value` as unsigned or as two's complement.
    fn put_number(
        &mut self,
        processor: &Processor,
        place: Place,
        value: i64,
        span: Span,
    ) -> Result<(), Diagnostic> {
        let memory = &processor.board.memories[place.memory as usize];
        if memory.width < 64 && value >> memory.width != 0 && value >> (memory.width - 1) != -1 {
            let message = format!("{value} does not fit a word of {} bits", memory.width);
            return Err(Diagnostic::error("operand-range", message)
                .at(span)
                .help("use a smaller value or type"));
        }
        self.put(processor, place, value as u64 & memory.all_ones()).map_err(|error| error.at(span))
    }

    fn put(&mut self, processor: &Processor, place: Place, value: u64) -> Result<(), Diagnostic> {
        if self.words.insert(place, value).is_none() {
            return Ok(());
        }
        let address =
            u64::from(place.word) << processor.board.memories[place.memory as usize].shift;
        Err(Diagnostic::error("address-taken", format!("address {address:#x} is assembled twice"))
            .help("move one of the two"))
    }
}

fn word_at(
    processor: &Processor,
    memory: usize,
    address: i64,
    span: Span,
) -> Result<u32, Diagnostic> {
    let memory = &processor.board.memories[memory];
    let (word, step) = (address >> memory.shift, 1i64 << memory.shift);
    if word * step == address && (0..i64::from(memory.words())).contains(&word) {
        return Ok(word as u32);
    }
    let last = i64::from(memory.words() - 1) * step;
    Err(Diagnostic::error("operand-range", format!("no word of the memory starts at {address}"))
        .at(span)
        .help(format!("its words are at 0, {step} and so on up to {last:#x}")))
}
