//! A small stack machine, to say what built code should compute.

use tac2jvm::builder::{Class, Comparison, Function, JumpList, Operator, Type};

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Value {
    Int(i32),
    Long(i64),
    Double(f64),
    /// The one array that a program has, of `ELEMENTS` ints.
    Array,
}

pub const ELEMENTS: usize = 4;
pub const TYPES: [Type; 4] = [Type::INT, Type::LONG, Type::DOUBLE, Type::INT.array()];

/// Variable `n` has type `TYPES[n % 4]`. The first few are globals, and the next parameters.
pub const VARIABLES: usize = 24;
const GLOBALS: usize = 4;
const PARAMETERS: usize = 7;

#[derive(Clone, Debug)]
pub enum Step {
    Push(Value),
    Load(usize),
    Store(usize),
    Binary(Operator),
    Negate,
    Cast(Type),
    LoadElement,
    StoreElement,
    Dup,
    Swap,
    Pop,
    /// Calls a function that adds 1 to variable 0.
    Call,
    Label(usize),
    Jump(usize),
    Branch(Comparison, bool, usize),
    /// Case `n` goes to the `n`th label, and any other value to the last.
    Switch(Vec<usize>),
    Leave,
}

/// A class whose `long test()` runs the steps.
pub fn build(name: &str, steps: &[Step]) -> Class {
    let mut class = Class::new(name);
    let ty = |variable: usize| TYPES[variable % TYPES.len()];
    let mut variables: Vec<_> = (0..GLOBALS).map(|n| class.global("g", ty(n))).collect();
    let count = class.function("count", &[], None);
    class.code(count).load(variables[0]).push_int(1).binary(Operator::Add).store(variables[0]);
    let parameters: Vec<_> = (GLOBALS..GLOBALS + PARAMETERS).map(|n| ("p", ty(n))).collect();
    let program = class.function("program", &parameters, Some(Type::LONG));
    add_test(&mut class, program, &parameters);

    let mut code = class.code(program);
    variables.extend((0..PARAMETERS).map(|n| code.parameter(n)));
    variables.extend((variables.len()..VARIABLES).map(|n| code.local("v", ty(n))));
    code.push_int(ELEMENTS as i32).new_array(Type::INT);
    for &array in variables.iter().skip(3).step_by(TYPES.len()) {
        code.dup().store(array);
    }
    code.pop();
    let (mut labels, mut jumps) = (Vec::new(), Vec::<(JumpList, usize)>::new());
    for step in steps {
        match *step {
            Step::Push(Value::Int(value)) => _ = code.push_int(value),
            Step::Push(Value::Long(value)) => _ = code.push_long(value),
            Step::Push(Value::Double(value)) => _ = code.push_double(value),
            Step::Push(Value::Array) => _ = code.load(variables[3]),
            Step::Load(variable) => _ = code.load(variables[variable]),
            Step::Store(variable) => _ = code.store(variables[variable]),
            Step::Binary(operator) => _ = code.binary(operator),
            Step::Negate => _ = code.negate(),
            Step::Cast(ty) => _ = code.cast(ty),
            Step::LoadElement => _ = code.load_element(),
            Step::StoreElement => _ = code.store_element(),
            Step::Dup => _ = code.dup(),
            Step::Swap => _ = code.swap(),
            Step::Pop => _ = code.pop(),
            Step::Call => _ = code.call(count),
            Step::Leave => _ = code.leave(),
            Step::Label(label) => labels.push((label, code.here())),
            Step::Jump(label) => jumps.push((code.jump(), label)),
            Step::Branch(test, true, label) => jumps.push((code.jump_if(test), label)),
            Step::Branch(test, false, label) => jumps.push((code.jump_unless(test), label)),
            Step::Switch(ref targets) => {
                let (cases, others) = code.switch(&Vec::from_iter(0..targets.len() as i32 - 1));
                jumps.extend(cases.into_iter().chain([others]).zip(targets.iter().copied()));
            }
        }
    }
    for (list, wanted) in jumps {
        if let Some(&(_, label)) = labels.iter().find(|(label, _)| *label == wanted) {
            code.backpatch(list, label);
        }
    }
    class
}

/// `test` calls the program with zeros.
fn add_test(class: &mut Class, program: Function, parameters: &[(&str, Type)]) {
    let test = class.function("test", &[], Some(Type::LONG));
    let mut code = class.code(test);
    for &(name, ty) in parameters {
        let zero = code.local(name, ty);
        code.load(zero);
    }
    code.call(program).leave();
}

/// What well-typed steps return.
pub fn interpret(steps: &[Step]) -> i64 {
    use Value::*;
    let mut variables = [Int(0), Long(0), Double(0.0), Array].repeat(VARIABLES / TYPES.len());
    let (mut elements, mut stack, mut at) = ([Int(0); ELEMENTS], Vec::new(), 0);
    let find = |label| {
        steps.iter().position(|step| matches!(step, Step::Label(it) if *it == label)).unwrap()
    };
    loop {
        at += 1;
        match (&steps[at - 1], &mut stack[..]) {
            (&Step::Push(value), _) => stack.push(value),
            (&Step::Load(variable), _) => stack.push(variables[variable]),
            (&Step::Store(variable), _) => variables[variable] = stack.pop().unwrap(),
            (&Step::Binary(operator), [.., left, right]) => {
                *left = binary(operator, *left, *right);
                stack.pop();
            }
            (Step::Negate, [.., Double(value)]) => *value = -*value,
            (Step::Negate, [.., value]) => {
                *value = binary(Operator::Multiply, *value, cast(Int(-1), type_of(*value)))
            }
            (&Step::Cast(ty), [.., value]) => *value = cast(*value, ty),
            (Step::LoadElement, [.., array, Int(index)]) => {
                *array = elements[*index as usize];
                stack.pop();
            }
            (Step::StoreElement, [.., Int(index), value]) => {
                elements[*index as usize] = *value;
                stack.truncate(stack.len() - 3);
            }
            (Step::Dup, &mut [.., value]) => stack.push(value),
            (Step::Swap, [.., first, second]) => std::mem::swap(first, second),
            (Step::Pop, _) => _ = stack.pop(),
            (Step::Call, _) => variables[0] = binary(Operator::Add, variables[0], Int(1)),
            (Step::Label(_), _) => {}
            (&Step::Jump(label), _) => at = find(label),
            (&Step::Branch(comparison, sense, label), &mut [.., left, right]) => {
                stack.truncate(stack.len() - 2);
                at = if holds(comparison, left, right) == sense { find(label) } else { at };
            }
            (Step::Switch(labels), &mut [.., Int(value)]) => {
                stack.pop();
                at = find(labels[(value as usize).min(labels.len() - 1)]);
            }
            (Step::Leave, &mut [Long(result)]) => return result,
            (step, stack) => panic!("{step:?} cannot run on {stack:?}"),
        }
    }
}

fn type_of(value: Value) -> Type {
    match value {
        Value::Int(_) => Type::INT,
        Value::Long(_) => Type::LONG,
        Value::Double(_) => Type::DOUBLE,
        Value::Array => Type::INT.array(),
    }
}

/// Rust's `as` saturates and wraps just as Java's casts do.
pub fn cast(value: Value, to: Type) -> Value {
    use Value::*;
    match (value, to) {
        (Int(value), Type::LONG) => Long(value.into()),
        (Int(value), Type::DOUBLE) => Double(value.into()),
        (Long(value), Type::INT) => Int(value as i32),
        (Long(value), Type::DOUBLE) => Double(value as f64),
        (Double(value), Type::INT) => Int(value as i32),
        (Double(value), Type::LONG) => Long(value as i64),
        _ => value,
    }
}

fn binary(operator: Operator, left: Value, right: Value) -> Value {
    use Value::*;
    match (operator, left, right) {
        (_, Int(a), Int(b)) => cast(binary(operator, Long(a.into()), Long(b.into())), Type::INT),
        (Operator::Add, Long(a), Long(b)) => Long(a.wrapping_add(b)),
        (Operator::Subtract, Long(a), Long(b)) => Long(a.wrapping_sub(b)),
        (Operator::Multiply, Long(a), Long(b)) => Long(a.wrapping_mul(b)),
        (Operator::And, Long(a), Long(b)) => Long(a & b),
        (Operator::Add, Double(a), Double(b)) => Double(a + b),
        (Operator::Subtract, Double(a), Double(b)) => Double(a - b),
        (Operator::Multiply, Double(a), Double(b)) => Double(a * b),
        _ => panic!("{operator:?} is not generated for {left:?} and {right:?}"),
    }
}

fn holds(comparison: Comparison, left: Value, right: Value) -> bool {
    match comparison {
        Comparison::Equal => left == right,
        Comparison::NotEqual => left != right,
        Comparison::Less => left < right,
        Comparison::LessOrEqual => left <= right,
        Comparison::Greater => left > right,
        Comparison::GreaterOrEqual => left >= right,
    }
}
