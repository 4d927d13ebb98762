//! A program as text: its listing, which assembles to the same image, that image, and the stores to
//! expect.

use crate::cpu::{
    Action, Board, Call, Expr, Image, Macro, Memory, Operand, Place, Placed, Processor, Run,
};

fn hex(value: u64, bits: usize) -> String {
    format!("{value:0digits$X}", digits = bits.div_ceil(4))
}

fn address(memory: &Memory, word: u32) -> String {
    hex(u64::from(word) << memory.shift, memory.address.len() + memory.shift as usize)
}

fn value(Operand { of_type, .. }: &Operand, value: i64) -> String {
    match of_type.names.iter().find(|(_, code)| *code == value) {
        Some((name, _)) => name.clone(),
        None if value < 10 || *of_type.codes.start() < 0 && of_type.relative.is_none() => {
            value.to_string()
        }
        None => format!("{value:#X}"),
    }
}

/// The text of the start, of each call and of the end. It stops short at one that does not
/// assemble.
pub fn sections(processor: &Processor, program: &[Call]) -> Vec<String> {
    let calls = program.iter().map(|call| (&processor.macros[call.of], &call.genes[..]));
    let all = std::iter::once((&processor.start, &[][..]))
        .chain(calls)
        .chain([(&processor.end, &[][..])]);
    let mut image = Image::default();
    let section = |(number, (called, genes)): (usize, (&Macro, &[bool]))| {
        let arguments = called.arguments(genes);
        let placed = image.append(processor, called, &arguments).ok()?;
        let named = |(parameter, &argument): (&Operand, &i64)| {
            format!(" {}={}", parameter.name.trim_start_matches('_'), value(parameter, argument))
        };
        let given: String = called.parameters.iter().zip(&arguments).map(named).collect();
        let is_call = (1..=program.len()).contains(&number);
        let title =
            if is_call { format!("{number}. {}", called.name) } else { called.name.clone() };
        let body = code(processor, &image, called, &placed, number);
        let colon = if given.is_empty() { "" } else { ":" };
        Some(if body.is_empty() { body } else { format!("; {title}{colon}{given}\n{body}\n") })
    };
    all.enumerate().map_while(section).collect()
}

fn code(
    processor: &Processor,
    image: &Image,
    called: &Macro,
    placed: &Placed,
    number: usize,
) -> String {
    let memory = &processor.board.memories[0];
    let label = |label: usize| match &called.labels[label] {
        own if processor.macros.is_empty() => own.clone(),
        own => format!("m{number}_{}", own.strip_prefix('_').unwrap_or(own)),
    };
    let content = |place| image.get(place).unwrap_or_default();
    let mut text = String::new();
    for ((action, _), (word, values)) in called.actions.iter().zip(&placed.actions) {
        let assembled = |line: String, words: usize| {
            let codes = (*word..)
                .take(words)
                .map(|word| hex(content(Place { memory: 0, word }), memory.width));
            format!(
                "    {line:<27} ; {}: {}\n",
                address(memory, *word),
                codes.collect::<Vec<_>>().join(" ")
            )
        };
        text += &match action {
            Action::Label(index) => format!("{}:\n", label(*index)),
            Action::Origin(None) => "    .org\n".into(),
            Action::Origin(_) => format!("    .org 0x{}\n", address(memory, *word)),
            Action::Skip(_) if values[0] == 0 => String::new(),
            Action::Skip(_) => format!("    .skip {}\n", values[0]),
            Action::Word(_) => {
                assembled(format!(".word {:#X}", content(Place { memory: 0, word: *word })), 1)
            }
            Action::Instruction(index, operands) => {
                let instruction = &processor.instructions[*index];
                let line = instruction.syntax.spell(|position, operand| match operands[position] {
                    Expr::Label(index) => label(index),
                    _ => value(operand, values[position]),
                });
                assembled(line, instruction.encoding.len() / memory.width)
            }
        };
    }
    for &place in &placed.constants {
        let memory = &processor.board.memories[place.memory as usize];
        text += &format!(
            "    .data 0x{}, 0x{}\n",
            address(memory, place.word),
            hex(content(place), memory.width)
        );
    }
    text
}

/// One memory in the format of Verilog's `$readmemh`: a word a line, and `@` with a word's number
/// after each gap.
pub fn image(board: &Board, image: &Image, index: usize) -> String {
    let memory = &board.memories[index];
    let (words, width) = (memory.words(), memory.width);
    let mut text = format!(
        "// {words} words of {width} bits. Those not listed hold {}.\n",
        hex(memory.fill, width)
    );
    let mut next = None;
    for (word, value) in image.words(index) {
        if next.replace(word + 1) != Some(word) {
            text += &format!("@{}\n", hex(word.into(), memory.address.len()));
        }
        text += &(hex(value, width) + "\n");
    }
    text
}

/// The stores in their order, as CSV. A value is the whole word after the store.
pub fn results(board: &Board, run: &Run) -> String {
    let memory = &board.memories[board.data_memory()];
    let rows = run.stores.iter().map(|store| {
        format!(
            "0x{},0x{},{}\n",
            address(memory, store.word),
            hex(store.value, memory.width),
            store.cycle + 1
        )
    });
    std::iter::once("address,value,cycle\n".to_owned()).chain(rows).collect()
}
