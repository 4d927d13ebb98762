"""Blocks without memory: assignments, processes, subprograms, tables, records, buses and pins."""

from dataclasses import replace

from . import controls
from .expressions import Expressions, Function
from .statements import Lines, Statements, Target, conditional, indented, selection
from .unit import Library, Unit
from .values import BIT, BOOLEAN, Type, Value, any_type, any_vector, unsigned


def _result(unit: Unit, of: Type) -> Value:
    return Value(unit.signal("s", of, of.literal(unit.random) if unit.chance(0.15) else None), of)


def assignment(unit: Unit) -> None:
    of, expressions = any_type(unit.random), unit.expressions()
    result, selected = _result(unit, of), selection(expressions)
    if selected and unit.chance(0.25):
        arms = ", ".join(f"{expressions.assigned(of, 1)} when {choice}" for choice in selected[1])
        unit.statements.append(f"with {selected[0]} select {result.text} <= {arms};")
    else:
        count = unit.random.choice([0, 0, 1, 2])
        arms = "".join(f"{expressions.assigned(of, 1)} when {expressions.condition(1)} else " for _ in range(count))
        unit.statements.append(f"{result.text} <= {arms}{expressions.assigned(of, 1 if count else 2)};")
    unit.results.append(result)


def _computation(expressions: Expressions, variable: Value) -> Lines:
    """Statements that leave a value in `variable`, whatever it held."""
    target = Target(variable, ":=")
    return [Statements(expressions, []).whole(target, 1), *Statements(expressions.reading(variable), [target]).one(1)]


def combinational(unit: Unit) -> None:
    expressions, declarations, body = unit.expressions(), [], []
    if unit.chance(0.5):
        variable = Value(unit.library.fresh("v"), any_type(unit.random))
        declarations, body = [f"variable {variable.text} : {variable.type};"], _computation(expressions, variable)
        expressions = expressions.reading(variable, variable)
    results = [_result(unit, any_type(unit.random)) for _ in range(unit.random.choice([1, 1, 2]))]
    statements = Statements(expressions, [Target(result, "<=") for result in results])
    body += [statements.whole(target, 1) for target in statements.targets] + statements.one(1 if body else 2)
    unit.level_process(body, [result.text for result in results], declarations)
    unit.results += results


def _parameters(library: Library) -> tuple[list[Value], Expressions]:
    types = [unsigned(library.random.randint(2, 3)), library.random.choice([BIT, any_type(library.random)])]
    parameters = [Value(library.fresh("p"), of) for of in types]
    return parameters, Expressions(library.random, parameters, library.is_2008)


def function(library: Library) -> tuple[Function, str, Lines]:
    """A new function, with its specification and its body."""
    parameters, expressions = _parameters(library)
    result = Value(library.fresh("v"), library.random.choice([BIT, BOOLEAN, unsigned(2), unsigned(3)]))
    made = Function(library.fresh("f"), [it.type for it in parameters], result.type)
    head = f"function {made.name}({'; '.join(f'{it.text} : {it.type}' for it in parameters)}) return {result.type.kind}"
    body = _computation(expressions, result)
    if library.random.random() < 0.4:
        body += conditional([(expressions.condition(0), [f"return {expressions.of(result.type, 1)};"])])
    body.append(f"return {result.text};")
    return (
        made,
        head,
        [f"{head} is", f"  variable {result.text} : {result.type};", "begin", *indented(body), "end function;"],
    )


def call(unit: Unit) -> None:
    made, _, body = function(unit.library)
    unit.declarations += body
    result = _result(unit, made.result)
    arguments = ", ".join(unit.expressions().of(it, 1) for it in made.parameters)
    unit.statements.append(f"{result.text} <= {made.name}({arguments});")
    unit.functions.append(made)
    unit.results.append(result)


def procedure(unit: Unit) -> None:
    parameters, expressions = _parameters(unit.library)
    name, result = unit.library.fresh("work_out"), _result(unit, any_type(unit.random))
    is_signal = unit.chance(0.5)
    target = Target(Value(unit.library.fresh("p"), result.type), "<=" if is_signal else ":=")
    formals = [f"{it.text} : in {it.type}" for it in parameters]
    formals.append(f"{'signal' if is_signal else 'variable'} {target.value.text} : out {result.type}")
    statements = Statements(expressions, [target])
    body = [statements.whole(target, 1), *statements.one(1)]
    unit.declarations += [f"procedure {name}({'; '.join(formals)}) is", "begin", *indented(body), "end procedure;"]
    arguments = ", ".join(unit.expressions().of(it.type, 0) for it in parameters)
    if is_signal:
        unit.statements.append(f"{name}({arguments}, {result.text});")
    else:
        variable = unit.library.fresh("v")
        body = [f"{name}({arguments}, {variable});", f"{result.text} <= {variable};"]
        unit.level_process(body, [result.text], [f"variable {variable} : {result.type};"])
    unit.results.append(result)


def table(unit: Unit) -> None:
    word, kind, name = any_type(unit.random), unit.library.fresh("words"), unit.library.fresh("rom")
    addresses = Type("unsigned", 0, unit.random.randint(2, 5), unit.chance(0.7))
    words = ", ".join(word.literal(unit.random) for _ in range(addresses.width))
    unit.declarations.append(f"type {kind} is array ({addresses.span(0, addresses.high)}) of {word};")
    unit.declarations.append(f"constant {name} : {kind} := ({words});")
    result = _result(unit, word)
    unit.statements.append(f"{result.text} <= {name}({unit.expressions().index(addresses, 1)});")
    unit.results.append(result)


def record(unit: Unit) -> None:
    library, expressions = unit.library, unit.expressions()
    kind, fields = library.fresh("pair"), [Value(library.fresh("part"), any_type(unit.random)) for _ in range(2)]
    is_port = not unit.parent and unit.chance(0.3)
    declaration = f"type {kind} is record {' '.join(f'{it.text} : {it.type};' for it in fields)} end record;"
    (library.types if is_port else unit.declarations).append(declaration)
    name, parts = unit.signal("s", kind), [expressions.assigned(it.type, 1) for it in fields]
    named = [f"{field.text} => {part}" for field, part in zip(fields, parts)]
    if unit.chance(0.4):
        unit.statements += [f"{name}.{field.text} <= {part};" for field, part in zip(fields, parts)]
    else:
        unit.statements.append(f"{name} <= ({', '.join(unit.random.choice([parts, named, named[::-1]]))});")
    if is_port:
        unit.statements.append(f"{unit.port(library.fresh('y'), 'out', kind)} <= {name};")
    unit.results += [Value(f"{name}.{field.text}", field.type) for field in fields]


def spread(unit: Unit) -> None:
    """One statement that gives several bits: a generate, or an aggregate as a target."""
    if unit.chance(0.3):
        results = [_result(unit, BIT) for _ in range(2)]
        unit.statements.append(f"({results[0].text}, {results[1].text}) <= {unit.expressions().unsigned(2, 1)};")
        unit.results += results
        return
    source = unit.expressions().pick(lambda it: it.is_vector)
    result = _result(unit, source.type if source else any_vector(unit.random))
    value = f"{source.text}(k) {unit.random.choice(['and', 'or', 'xor'])} " if source else ""
    body = f"  {result.text}(k) <= {value}{unit.expressions().bit(1)};"
    unit.statements += [f"{unit.library.fresh('each')} : for k in {result.text}'range generate", body, "end generate;"]
    unit.results.append(result)


def bus(unit: Unit) -> None:
    """Several drivers of one line: tristate, open drain or open source, with or without a pull."""
    expressions, wire = unit.expressions(), unit.signal("wire", BIT)
    style = unit.random.choice(["drain", "source", "pulled", "exclusive", "loose"])
    first, second = expressions.condition(0), expressions.condition(0)
    if style in ("drain", "source"):
        strong, weak = ("'0'", "'H'") if style == "drain" else ("'1'", "'L'")
        drivers = [weak, f"{strong} when {first} else 'Z'", f"{strong} when {second} else 'Z'"]
    elif style == "pulled":
        drivers = [unit.random.choice(["'H'", "'L'"]), f"{expressions.bit(1)} when {first} else 'Z'"]
    else:
        second = f"not {first}" if style == "exclusive" else f"{second} and not {first}"
        drivers = [f"{expressions.bit(1)} when {test} else 'Z'" for test in (first, second)]
    unit.statements += [f"{wire} <= {driver};" for driver in drivers]
    if style == "loose" and not unit.parent:
        unit.statements.append(f"{unit.port(unit.library.fresh('y'), 'out', BIT)} <= {wire};")
        return
    result = _result(unit, BIT)
    readings = [f"to_x01({wire})", f"to_x01({wire})", f"not {wire}", f"{wire} and {expressions.bit(0)}"]
    unit.statements.append(f"{result.text} <= {wire if unit.chance(0.1) else unit.random.choice(readings)};")
    unit.results.append(result)


def pin(unit: Unit) -> None:
    """A port of the top that can float."""
    of, mode = (
        unit.random.choice([BIT, BIT, Type("std_logic_vector", 0, 1)]),
        unit.random.choice(["inout", "inout", "out"]),
    )
    enable, name = controls.enable(unit), unit.port(unit.library.fresh("pad"), mode, of)
    value = "'0'" if of == BIT and unit.chance(0.3) else unit.expressions().of(of, 1)
    floating = "'Z'" if of == BIT else "(others => 'Z')"
    unit.statements.append(f"{name} <= {value} when {enable} else {floating};")
    if mode == "inout":
        unit.results.append(Value(name, of))


def forwarded_clock(unit: Unit) -> None:
    value = unit.random.choice(["{}", "not {}", f"{{}} and {unit.expressions().bit(0)}"]).format(
        controls.pin_clock(unit)
    )
    unit.statements.append(f"{unit.port(unit.library.fresh('y'), 'out', BIT)} <= {value};")


def partial(unit: Unit) -> None:
    """What only some rows get through. It reads the top's inputs alone, since a glitch must not stop a simulator."""
    expressions = replace(unit.expressions(may_stop=True), values=unit.inputs, functions=[])
    if unit.chance(0.4):
        severity = unit.random.choice(["failure", "failure", "warning"])
        first, second = expressions.bit(0), expressions.condition(0)
        unit.statements.append(
            f"assert {first} = '{unit.random.choice('01')}' or {second} report \"bad row\" severity {severity};"
        )
        return
    vector = expressions.pick(lambda it: it.is_vector)
    of = BIT if vector and unit.chance(0.5) else Type("integer", 0, 5)
    result = _result(unit, of)
    if vector and of == BIT:
        value = f"{vector.text}({expressions.index(vector.type, 1)})"
    else:
        value = f"{expressions.natural(5, 0)} {unit.random.choice(['/', 'mod', '+', '-'])} {expressions.natural(3, 0)}"
    unit.statements.append(f"{result.text} <= {value};")
    unit.results.append(result)
