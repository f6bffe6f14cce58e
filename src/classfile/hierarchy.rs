//! What is known of the classes that a class names: their superclasses and their members.
//!
//! A class is known if it is being assembled, lies on the class path, or is in `library.txt`. The
//! others may yet exist when the program runs, so a question about one has no answer.

use std::cell::RefCell;
use std::rc::Rc;

use memchr::memmem;
use rustc_hash::{FxHashMap, FxHashSet};

use super::flags::{self, FINAL, INTERFACE, PRIVATE, PROTECTED, PUBLIC};
use super::model::{CONSTRUCTOR, Class};
use super::{OBJECT, read};

/// `scripts/JavaLibrary.java` writes it, and describes its form.
const LIBRARY: &str = include_str!("library.txt");

/// No chain of superclasses is so long, unless it is a circle.
pub const DEEPEST: usize = 1000;

/// Gives the class file of a name such as `course/io`, if the class path has it.
pub type ClassPath<'a> = &'a dyn Fn(&str) -> Option<Vec<u8>>;

/// A class without its code.
pub struct Outline {
    pub name: String,
    pub flags: u16,
    pub superclass: Option<String>,
    pub interfaces: Vec<String>,
    /// The flags of each field and method, by name and then by descriptor. The library has them for
    /// some classes only, and then also those that are inherited from any class but `Object`.
    pub members: Option<FxHashMap<String, FxHashMap<String, u16>>>,
    pub is_library: bool,
}

/// Where a field or a method is declared.
pub enum Resolution {
    /// The class, and the member's flags.
    Found(Rc<Outline>, u16),
    Missing,
    Unknown,
}

pub struct Hierarchy<'a> {
    known: RefCell<FxHashMap<String, Option<Rc<Outline>>>>,
    class_path: ClassPath<'a>,
}

impl<'a> Hierarchy<'a> {
    /// As in the JVM, the library comes before `own`, and that before the class path.
    pub fn new(own: &[Class], class_path: ClassPath<'a>) -> Hierarchy<'a> {
        let outline =
            |class: &Class| Outline::in_library(&class.name).unwrap_or_else(|| Outline::of(class));
        let known = own.iter().map(|class| (class.name.clone(), Some(Rc::new(outline(class)))));
        Hierarchy { known: RefCell::new(known.collect()), class_path }
    }

    pub fn find(&self, name: &str) -> Option<Rc<Outline>> {
        if let Some(known) = self.known.borrow().get(name) {
            return known.clone();
        }
        let on_path = || read::lift_heading(&(self.class_path)(name)?).filter(|it| it.name == name);
        let found =
            Outline::in_library(name).or_else(|| on_path().map(|it| Outline::of(&it))).map(Rc::new);
        self.known.borrow_mut().insert(name.to_owned(), found.clone());
        found
    }

    pub fn is_interface(&self, name: &str) -> Option<bool> {
        Some(self.find(name)?.flags & INTERFACE != 0)
    }

    /// A class and its superclasses, as far as the first that is unknown. So the list is whole if it
    /// ends with `Object`.
    pub fn lineage(&self, name: &str) -> Vec<String> {
        let superclass = |name: &String| self.find(name)?.superclass.clone();
        std::iter::successors(Some(name.to_owned()), superclass).take(DEEPEST).collect()
    }

    /// The same with all their interfaces after them, which is the order in which members are found.
    pub fn supertypes(&self, name: &str) -> Vec<String> {
        let mut all = self.lineage(name);
        let (mut seen, mut next) = (all.iter().cloned().collect::<FxHashSet<_>>(), 0);
        while let Some(name) = all.get(next) {
            let interfaces = self.find(name).map(|it| it.interfaces.clone()).unwrap_or_default();
            all.extend(interfaces.into_iter().filter(|it| seen.insert(it.clone())));
            next += 1;
        }
        all
    }

    /// Whether a class is `ancestor`, or extends it.
    pub fn extends(&self, name: &str, ancestor: &str) -> Option<bool> {
        let lineage = self.lineage(name);
        if ancestor == OBJECT || lineage.iter().any(|it| it == ancestor) {
            return Some(true);
        }
        let is_final = self.find(ancestor).is_some_and(|it| it.flags & FINAL != 0);
        (is_final || lineage.last().is_some_and(|last| last == OBJECT)).then_some(false)
    }

    pub fn common_superclass(&self, one: &str, other: &str) -> Option<String> {
        let others = self.lineage(other);
        let common = self.lineage(one).into_iter().find(|it| others.contains(it));
        let is_object = |name| name == OBJECT || self.is_interface(name) == Some(true);
        common.or_else(|| (is_object(one) || is_object(other)).then(|| OBJECT.to_owned()))
    }

    /// The classes in which a member of `class` is looked for, and `None` for each that is unknown.
    pub fn searched(&self, class: &str, member: &str) -> Vec<Option<Rc<Outline>>> {
        let names =
            if member == CONSTRUCTOR { vec![class.to_owned()] } else { self.supertypes(class) };
        let (mut covered, mut searched) = (Vec::new(), Vec::new());
        for name in names {
            if name != OBJECT && covered.contains(&name) {
                continue;
            }
            let outline = self.find(&name).filter(|it| it.members.is_some());
            if outline.as_ref().is_some_and(|it| it.is_library) {
                covered.extend(self.supertypes(&name));
            }
            searched.push(outline);
        }
        searched
    }

    pub fn resolve(&self, class: &str, name: &str, descriptor: &str) -> Resolution {
        for outline in self.searched(class, name) {
            let Some(outline) = outline else { return Resolution::Unknown };
            if let Some(flags) = outline.member(name, descriptor) {
                return Resolution::Found(outline, flags);
            }
        }
        Resolution::Missing
    }
}

/// The names of the library's classes that are known.
pub fn library_classes() -> impl Iterator<Item = &'static str> {
    LIBRARY
        .lines()
        .filter(|line| line.starts_with("java"))
        .filter_map(|line| line.split(' ').next())
}

pub fn package_of(class: &str) -> &str {
    class.rsplit_once('/').map_or("", |(package, _)| package)
}

impl Outline {
    pub fn member(&self, name: &str, descriptor: &str) -> Option<u16> {
        self.members.as_ref()?.get(name)?.get(descriptor).copied()
    }

    fn add(&mut self, flags: u16, name: &str, descriptor: String) {
        self.members
            .get_or_insert_default()
            .entry(name.to_owned())
            .or_default()
            .insert(descriptor, flags);
    }

    fn of(class: &Class) -> Outline {
        let Class { name, flags, superclass, interfaces, .. } = class;
        let (name, superclass, interfaces) = (name.clone(), superclass.clone(), interfaces.clone());
        let members = Some(FxHashMap::default());
        let mut outline =
            Outline { name, flags: *flags, superclass, interfaces, members, is_library: false };
        class.fields.iter().for_each(|it| outline.add(it.flags, &it.name, it.descriptor.clone()));
        class.methods.iter().for_each(|it| outline.add(it.flags, &it.name, it.descriptor.clone()));
        outline
    }

    pub fn in_library(name: &str) -> Option<Outline> {
        let heading = Some(format!("\n{name} ")).filter(|_| name.starts_with("java"))?;
        let start = memmem::find(LIBRARY.as_bytes(), heading.as_bytes())?;
        let mut lines = LIBRARY[start + heading.len()..].lines();
        let halves = |line: &'static str| {
            let (words, rest) = line.split_once(':').unwrap_or_default();
            let flags =
                words.split_whitespace().filter_map(flags::named).fold(0, |all, it| all | it);
            (
                if flags & (PRIVATE | PROTECTED) == 0 { flags | PUBLIC } else { flags },
                rest.split_whitespace(),
            )
        };
        let (flags, supertypes) = halves(lines.next()?);
        let mut supertypes = supertypes.map(str::to_owned);
        let (superclass, interfaces) = (supertypes.next(), supertypes.collect());
        let mut outline = Outline {
            name: name.to_owned(),
            flags,
            superclass,
            interfaces,
            members: None,
            is_library: true,
        };
        for (name, rest) in lines.map_while(|line| line.strip_prefix("  ")?.split_once(' ')) {
            let (flags, descriptors) = halves(rest);
            for short in descriptors {
                outline.add(
                    flags,
                    name,
                    short.replace('%', "Ljava/lang/String;").replace('@', "Ljava/lang/Object;"),
                );
            }
        }
        Some(outline)
    }
}
