//! The bytecode of the user's functions, tied to the postfix instructions that it came from.

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Subject;
use super::bytecode::{ClassListing, ClassReader, JvmInstruction, Method};
use super::postfix::own_length;
use crate::ir::postfix::Module;
use crate::ir::{FunctionId, LocalId};
use crate::jvm::{self, ClassFile, CodeMap};
use crate::options::Options;
use crate::pipeline::{self, FollowedJumps};

const WELL_FORMED: &str = "the assembler writes well-formed classes";

/// A program compiled by one route.
pub struct Assembled {
    pub module: Module,
    pub jumps: FollowedJumps,
    pub classes: Vec<ClassFile>,
    pub map: CodeMap,
    pub readers: Vec<ClassReader>,
    /// The class and the position in it of each function of the lowered module.
    homes: SecondaryMap<FunctionId, Option<(usize, usize)>>,
}

/// One of the methods that a function became. Only a very large function has several.
pub struct PieceListing {
    pub id: FunctionId,
    class: usize,
    pub method: Method,
    /// For each instruction, the position of the postfix instruction that it is for.
    pub origins: Vec<Option<usize>>,
}

impl Assembled {
    pub fn new(subject: &Subject, options: &Options) -> Assembled {
        let Subject { lowered, source, .. } = subject;
        let (module, jumps) = pipeline::module_with_jumps(lowered.clone(), source, options);
        let constants = lowered.constants.clone();
        let (classes, map) =
            jvm::assemble_with_map(module.clone(), &options.assembler(), constants);
        let read = |class: &ClassFile| ClassReader::new(&class.bytes).expect(WELL_FORMED);
        let readers: Vec<_> = classes.iter().map(read).collect();
        let mut by_name = FxHashMap::default();
        for (class, reader) in readers.iter().enumerate() {
            for (position, (name, descriptor)) in reader.signatures().enumerate() {
                by_name.insert((&*classes[class].name, name, descriptor), (class, position));
            }
        }
        let home = |it: &jvm::PlacedMethod| {
            by_name.get(&(&*it.class, &*it.name, &*it.descriptor)).copied()
        };
        let homes = map.methods.iter().map(|(id, method)| (id, method.as_ref().and_then(home)));
        let homes = homes.collect();
        Assembled { module, jumps, classes, map, readers, homes }
    }

    /// The methods of a function, without the code that prints a fragment's results.
    pub fn pieces(&self, subject: &Subject, function: FunctionId) -> Vec<PieceListing> {
        let own = own_length(&self.module.functions[function], subject.is_fragment(function));
        let placements = self.map.placements[function].iter().enumerate();
        let placements = placements.filter_map(|(at, placement)| Some((at, placement.as_ref()?)));
        let mut seen = FxHashSet::default();
        let methods = placements.clone().take_while(|&(at, _)| at < own).map(|(_, it)| it.method);
        let methods: Vec<_> =
            [function].into_iter().chain(methods).filter(|&it| seen.insert(it)).collect();
        let origin_of: FxHashMap<_, _> = placements
            .flat_map(|(at, it)| it.bytes.clone().map(move |offset| ((it.method, offset), at)))
            .collect();
        let piece = |id: FunctionId| {
            let (class, position) = self.homes[id]?;
            let mut method = self.readers[class].method(position).expect(WELL_FORMED);
            let origin = |it: &JvmInstruction| origin_of.get(&(id, it.offset)).copied();
            if let Some(hidden) = method.code.iter().position(|it| origin(it) >= Some(own)) {
                method.bytes = method.code[hidden].offset;
                method.code.truncate(hidden);
            }
            let origins = method.code.iter().map(origin).collect();
            Some(PieceListing { id, class, method, origins })
        };
        methods.into_iter().filter_map(piece).collect()
    }

    /// The slot of each local of a function. If it was split, they are not one method's, and it has none.
    pub fn slots(&self, subject: &Subject, function: FunctionId) -> FxHashMap<LocalId, u16> {
        let (postfix, mut slots) = (&self.module.functions[function], FxHashMap::default());
        let [piece] = &self.pieces(subject, function)[..] else { return slots };
        let mut next = 0;
        for (local, ty) in postfix.locals.keys().zip(postfix.parameter_types()) {
            slots.insert(local, next);
            next += ty.kind().slots() as u16;
        }
        for (instruction, origin) in piece.method.code.iter().zip(&piece.origins) {
            let op = origin.map(|at| postfix.code[at].op);
            slots.extend(
                op.and_then(|op| op.local_read().or(op.local_stored())).zip(instruction.slot),
            );
        }
        slots
    }

    /// The classes that hold the subject's functions, with only those in them.
    pub fn listing(&self, subject: &Subject) -> Vec<ClassListing> {
        let mut classes: Vec<_> = self.readers.iter().map(ClassReader::heading).collect();
        for piece in subject.functions.iter().flat_map(|&function| self.pieces(subject, function)) {
            classes[piece.class].methods.push(piece.method);
        }
        classes.retain(|class| !class.methods.is_empty());
        classes
    }
}
