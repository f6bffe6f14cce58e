//! Descriptors: the JVM's notation for the type of a field or a method (the specification, section
//! 4.3). `([BLjava/lang/String;)I` takes a `byte[]` and a `String`, and gives an `int`.

/// One type of a descriptor.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FieldType<'a> {
    pub element: Element<'a>,
    /// 0 for what is no array.
    pub dimensions: u8,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Element<'a> {
    Primitive(Primitive),
    Class(&'a str),
}

/// The number of each is the operand with which `newarray` makes an array of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Primitive {
    Boolean = 4,
    Char,
    Float,
    Double,
    Byte,
    Short,
    Int,
    Long,
}

/// Each primitive type in the order of its number, with its letter and its name in Java.
const PRIMITIVES: [(Primitive, char, &str); 8] = [
    (Primitive::Boolean, 'Z', "boolean"),
    (Primitive::Char, 'C', "char"),
    (Primitive::Float, 'F', "float"),
    (Primitive::Double, 'D', "double"),
    (Primitive::Byte, 'B', "byte"),
    (Primitive::Short, 'S', "short"),
    (Primitive::Int, 'I', "int"),
    (Primitive::Long, 'J', "long"),
];

impl Primitive {
    pub fn from_number(number: u8) -> Option<Primitive> {
        PRIMITIVES.iter().map(|row| row.0).find(|&primitive| primitive as u8 == number)
    }

    pub fn named(name: &str) -> Option<Primitive> {
        PRIMITIVES.iter().find(|row| row.2 == name).map(|row| row.0)
    }

    pub fn from_letter(letter: char) -> Option<Primitive> {
        PRIMITIVES.iter().find(|row| row.1 == letter).map(|row| row.0)
    }

    pub fn name(self) -> &'static str {
        self.row().2
    }

    pub fn letter(self) -> char {
        self.row().1
    }

    fn row(self) -> (Primitive, char, &'static str) {
        PRIMITIVES[self as usize - Primitive::Boolean as usize]
    }
}

impl<'a> FieldType<'a> {
    /// The type of a name such as `java/lang/String` or `[I`.
    pub fn of_class(name: &'a str) -> FieldType<'a> {
        let array = types(name).next().filter(|ty| ty.dimensions > 0);
        array.unwrap_or(FieldType { element: Element::Class(name), dimensions: 0 })
    }

    pub fn is_reference(self) -> bool {
        self.dimensions > 0 || matches!(self.element, Element::Class(_))
    }

    /// The type of an array's elements.
    pub fn component(self) -> Option<FieldType<'a>> {
        Some(FieldType { dimensions: self.dimensions.checked_sub(1)?, ..self })
    }

    /// How many slots a value takes, among the locals or on the stack.
    pub fn slots(self) -> usize {
        let is_wide =
            matches!(self.element, Element::Primitive(Primitive::Long | Primitive::Double));
        if is_wide && self.dimensions == 0 { 2 } else { 1 }
    }

    pub fn descriptor(self) -> String {
        let mut descriptor = String::new();
        self.write(&mut descriptor);
        descriptor
    }

    /// How a reference type is named where a class is wanted: an array goes by its descriptor.
    pub fn class_name(self) -> String {
        match self.element {
            Element::Class(name) if self.dimensions == 0 => name.to_owned(),
            _ => self.descriptor(),
        }
    }

    fn write(self, out: &mut String) {
        out.extend(std::iter::repeat_n('[', self.dimensions.into()));
        match self.element {
            Element::Primitive(primitive) => out.push(primitive.row().1),
            Element::Class(name) => out.extend(["L", name, ";"]),
        }
    }
}

/// As in `(I[D)V`.
pub fn of_method<'a>(
    parameters: impl Iterator<Item = FieldType<'a>>,
    result: Option<FieldType>,
) -> String {
    let mut descriptor = String::from("(");
    parameters.for_each(|ty| ty.write(&mut descriptor));
    descriptor.push(')');
    match result {
        Some(ty) => ty.write(&mut descriptor),
        None => descriptor.push('V'),
    }
    descriptor
}

/// The parameters that a descriptor lists, which leave out a receiver. A field has none.
pub fn parameters(descriptor: &str) -> impl Iterator<Item = FieldType<'_>> {
    types(descriptor.strip_prefix('(').unwrap_or_default())
}

pub fn parameter_slots(descriptor: &str) -> usize {
    parameters(descriptor).map(FieldType::slots).sum()
}

/// The count that `invokeinterface` carries: the slots of the object and of the arguments.
pub fn interface_call_slots(descriptor: &str) -> usize {
    1 + parameter_slots(descriptor)
}

/// The type of a field, or the result of a method that has one.
pub fn result(descriptor: &str) -> Option<FieldType<'_>> {
    types(descriptor.rsplit(')').next()?).next()
}

/// Whether a name such as `java/lang/Object` is legal.
pub fn is_class_name(name: &str) -> bool {
    name.split('/').all(|part| !part.is_empty() && !part.contains(['.', ';', '[', '(', ')']))
}

/// An error says what is wrong with a field's descriptor.
pub fn check_field(descriptor: &str) -> Result<(), String> {
    match check_type(descriptor)? {
        "" => Ok(()),
        rest => Err(format!("`{rest}` follows the type")),
    }
}

/// The same for a method's.
pub fn check_method(descriptor: &str) -> Result<(), String> {
    let halves = descriptor.strip_prefix('(').and_then(|rest| rest.split_once(')'));
    let (mut parameters, result) = halves.ok_or("the parameters stand between `(` and `)`")?;
    while !parameters.is_empty() {
        parameters = check_type(parameters)?;
    }
    match result {
        "" => Err("the result is missing; `V` says that there is none".to_owned()),
        "V" => Ok(()),
        _ => check_field(result),
    }
}

/// Gives what follows the first type.
fn check_type(text: &str) -> Result<&str, String> {
    let element = text.trim_start_matches('[');
    if text.len() - element.len() > u8::MAX.into() {
        return Err("an array has at most 255 dimensions".to_owned());
    }
    let mut letters = element.chars();
    match letters.next() {
        Some('L') => match letters.as_str().split_once(';') {
            Some((class, rest)) if is_class_name(class) => Ok(rest),
            Some((class, _)) => {
                Err(format!("`{class}` is no class name such as `java/lang/String`"))
            }
            None => Err(format!("`{element}` needs a `;` at its end")),
        },
        Some(letter) if Primitive::from_letter(letter).is_some() => Ok(letters.as_str()),
        Some(letter) => {
            Err(format!("`{letter}` is none of the types `B C D F I J S Z` and `Lname;`"))
        }
        None => Err("a type is missing".to_owned()),
    }
}

/// The types at the start of a run such as `[BILjava/lang/String;`.
fn types(mut text: &str) -> impl Iterator<Item = FieldType<'_>> {
    std::iter::from_fn(move || {
        let rest = text.trim_start_matches('[');
        let dimensions = u8::try_from(text.len() - rest.len()).ok()?;
        let element = match rest.chars().next()? {
            'L' => {
                let (class, rest) = rest[1..].split_once(';')?;
                text = rest;
                Element::Class(class)
            }
            letter => {
                let primitive = Primitive::from_letter(letter)?;
                text = &rest[1..];
                Element::Primitive(primitive)
            }
        };
        Some(FieldType { element, dimensions })
    })
}
