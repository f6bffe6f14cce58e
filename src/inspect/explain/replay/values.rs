//! Writes the values of a trace as the source would: `'A'`, `true`, `"text"`, `a[2]`.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::inspect::explain::moves::{NamedValue, Raw, Residence};
use crate::inspect::listing::Names;
use crate::ir::notation::{pascal_contents, quoted};
use crate::ir::{Category, Constant, Scalar, Spelling, Type, TypeId, Types};

/// What a reference shows as, ahead of its object's name.
const ARROW: &str = "→";

/// A variable, an element or a field.
#[derive(Clone)]
pub struct Place {
    pub name: String,
    pub storage: Residence,
    /// The activation that a local belongs to.
    pub owner: Option<usize>,
    pub ty: Option<TypeId>,
}

/// An array or a record on the JVM.
#[derive(Default)]
struct Object {
    name: String,
    /// The first place that was seen to hold it. The object *is* that place, unless that is a pointer.
    home: Option<Place>,
    /// The start of a byte array.
    bytes: Vec<u8>,
}

pub struct Values<'a> {
    names: &'a Names<'a>,
    objects: FxHashMap<i64, Object>,
    taken_names: FxHashSet<String>,
}

impl Place {
    pub fn with(&self, value: String) -> NamedValue {
        NamedValue { name: self.name.clone(), value, storage: self.storage, owner: self.owner }
    }

    /// The same, unless that says nothing: a variable refers to the array that is named after it.
    pub fn holding(&self, value: String) -> Option<NamedValue> {
        let name = &self.name;
        let is_telling =
            !name.is_empty() && value.strip_prefix(ARROW) != Some(name) && value != *name;
        is_telling.then(|| self.with(value))
    }
}

impl<'a> Values<'a> {
    pub fn new(names: &'a Names<'a>) -> Values<'a> {
        Values { names, objects: FxHashMap::default(), taken_names: FxHashSet::default() }
    }

    fn types(&self) -> &'a Types {
        &self.names.program.types
    }

    /// Names an object after the place that holds it, if it has no such name yet.
    pub fn meet(&mut self, value: Raw, holder: Option<&Place>) {
        let Raw::Object(identity) = value else { return };
        let number = self.objects.len();
        let object = self.objects.entry(identity).or_default();
        match holder.filter(|it| object.home.is_none() && !it.name.is_empty()) {
            Some(place @ Place { name, .. }) => {
                let is_free = self.taken_names.insert(name.clone());
                object.name = if is_free { name.clone() } else { format!("{name}#{}", number + 1) };
                object.home = Some(place.clone());
            }
            None if object.name.is_empty() => object.name = format!("#{}", number + 1),
            None => {}
        }
    }

    /// Takes down what a byte array now holds. If a variable is that array, this gives its new value.
    pub fn update(&mut self, identity: i64, bytes: &[u8]) -> Option<NamedValue> {
        self.meet(Raw::Object(identity), None);
        self.objects.get_mut(&identity)?.bytes = bytes.to_vec();
        let home = self.objects[&identity].home.as_ref()?;
        home.holding(self.text(Raw::Object(identity), home.ty))
    }

    pub fn text(&self, value: Raw, ty: Option<TypeId>) -> String {
        let types = self.types();
        match (value, ty) {
            (Raw::Number(Constant::Int(value)), Some(ty))
                if let Category::Enumeration(ty) = types.category(ty)
                    && let Type::Enumeration(id) = types[ty]
                    && let Some(name) = types.enumerations[id].values.get(value as usize) =>
            {
                name.clone()
            }
            (Raw::Number(number), Some(ty)) => match (number, types.scalar(ty)) {
                (Constant::Int(bits), Some(Scalar::UnsignedInt)) => (bits as u32).to_string(),
                (Constant::Long(bits), Some(Scalar::UnsignedLong)) => (bits as u64).to_string(),
                (Constant::Long(value), _) => value.to_string(),
                (Constant::Int(value), Some(Scalar::Int)) => value.to_string(),
                _ => self.names.constant(number, ty),
            },
            (Raw::Object(identity), _)
                if let Some(contents) = self.contents(&self.objects[&identity]) =>
            {
                let target = ty.and_then(|ty| types.target(ty));
                if target.is_some_and(|it| !types.is_array(it)) {
                    ARROW.to_owned() + &contents
                } else {
                    contents
                }
            }
            _ => self.on_jvm(value),
        }
    }

    /// The value as the JVM has it, where a character is an int and a string is a reference.
    pub fn on_jvm(&self, value: Raw) -> String {
        match value {
            Raw::Unknown => "?".to_owned(),
            Raw::Null => "null".to_owned(),
            Raw::Number(Constant::Long(value)) => value.to_string(),
            Raw::Number(number) => self.names.constant(number, TypeId::VOID),
            Raw::Object(identity) => format!("{ARROW}{}", self.objects[&identity].name),
        }
    }

    /// The string or the set that an object holds, if its home is of such a type.
    fn contents(&self, Object { home, bytes, .. }: &Object) -> Option<String> {
        let (types, declared) = (self.types(), home.as_ref()?.ty.filter(|_| !bytes.is_empty())?);
        let ty = types.target(declared).filter(|&it| types.is_array(it)).unwrap_or(declared);
        let element = match types[ty] {
            Type::Array { element, .. } => types.scalar(element)?,
            Type::Pointer(target) => types.scalar(target).filter(|&it| it == Scalar::Char)?,
            _ => return pascal_contents(types, ty, bytes),
        };
        let text = bytes.split(|&byte| byte == 0).next()?;
        let is_cut = text.len() == bytes.len() && bytes.len() as u64 != types.flatten(ty).1;
        matches!(element, Scalar::Char | Scalar::Character)
            .then(|| quoted(text) + if is_cut { "…" } else { "" })
    }

    /// An element of an array. A variable whose address is taken is the only element of one.
    pub fn element(&self, array: Raw, index: Raw) -> Option<Place> {
        let (Raw::Object(identity), Raw::Number(Constant::Int(index))) = (array, index) else {
            return None;
        };
        let (types, object @ Object { name, home, .. }) = (self.types(), &self.objects[&identity]);
        let mut place =
            Place { name: name.clone(), storage: Residence::Object, owner: None, ty: None };
        let Some(mut ty) = home.as_ref().and_then(|home| home.ty) else {
            return Some(Place { name: format!("{name}[{index}]"), ..place });
        };
        // The JVM's array is flat and starts at 0, so the subscripts are worked out again.
        let is_pascal = self.names.program.spelling == Spelling::Pascal;
        let mut rest = i64::from(index);
        let mut add_subscript = |low: i32, element: TypeId| {
            let stride = types.flatten(element).1.max(1) as i64;
            place.name += &format!("[{}]", i64::from(low) + rest / stride);
            rest %= stride;
            element
        };
        match types.target(ty) {
            // Pascal points to a whole array, where C points to its first row.
            Some(target) if types.is_array(target) && is_pascal => ty = target,
            Some(target) if is_pascal && index == 0 && !name.contains('.') => {
                return Some(Place { name: format!("{name}^"), ty: Some(target), ..place });
            }
            Some(target) => ty = add_subscript(0, target),
            None if !types.is_array(ty) => return home.clone(),
            None => {}
        }
        while let Type::Array { low, element, .. } = types.representation(ty) {
            ty = add_subscript(low, element);
        }
        // The whole string is shown, and a character beside it would soon be out of date.
        let is_shown = self.contents(object).is_some()
            && object.bytes.iter().take(index as usize).skip(1).all(|&byte| byte != 0)
            && (index as usize) < object.bytes.len();
        Some(Place {
            ty: Some(ty),
            name: if is_shown { String::new() } else { place.name },
            ..place
        })
    }

    pub fn field(&self, record: Raw, field: &str) -> Option<Place> {
        let Raw::Object(identity) = record else { return None };
        let (types, Object { name, home, .. }) = (self.types(), &self.objects[&identity]);
        let declared = home
            .as_ref()
            .and_then(|home| types.record(home.ty.map(|it| types.target(it).unwrap_or(it))?));
        let declared =
            declared.and_then(|id| types.records[id].fields.iter().find(|it| it.name == field));
        let (name, ty) = (format!("{name}.{field}"), declared.map(|it| it.ty));
        Some(Place { name, storage: Residence::Object, owner: None, ty })
    }
}
