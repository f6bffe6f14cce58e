//! Assembles a module one function at a time, so that each function's code can be dropped as soon
//! as it has been assembled.

use cranelift_entity::SecondaryMap;

use super::limits::{Limits, fit_limits};
use super::link::Linker;
use super::map::Tracker;
use super::method::{AssembledMethod, Assembly, Context};
use super::names::JvmNames;
use super::near::{self, NearConstants};
use super::survey::{AllUses, Survey, reachable};
use super::uses::Uses;
use super::{AssemblerOptions, ClassFile, initializer, long_lines};
use crate::base::map_in_parallel;
use crate::ir::postfix::{Module, PostfixFunction};
use crate::ir::{Constant, FunctionId};
use crate::middle::postfix::stack::StackEffects;
use crate::middle::postfix::verify::verify_after;

pub struct Assembler<'a> {
    pub module: Module,
    pub effects: StackEffects,
    options: &'a AssemblerOptions,
    limits: Limits,
    near_constants: NearConstants,
    /// If there is one, each method also tells where its instructions went.
    pub(super) tracker: Option<&'a mut Tracker>,
}

/// A function on its way into a class.
pub struct Draft {
    id: FunctionId,
    /// It has code only if it has no `method`. Then it *waits* for [`Assembler::link`].
    function: PostfixFunction,
    uses: Uses,
    method: Option<AssembledMethod>,
}

type Methods = SecondaryMap<FunctionId, Option<AssembledMethod>>;

impl<'a> Assembler<'a> {
    /// The module's tables must be complete, but a function needs only its linkage, its parameters
    /// and its result until it is drafted.
    ///
    /// `constants` are those that the code is expected to load, as often as it does. A wrong guess
    /// costs only time or bytes.
    pub fn new(
        mut module: Module,
        options: &'a AssemblerOptions,
        constants: impl IntoIterator<Item = Constant>,
    ) -> Assembler<'a> {
        let mut near_constants = NearConstants::default();
        let candidate = |constant| near::candidate(constant, module.is_optimised);
        near_constants.choose(constants.into_iter().filter_map(candidate));
        let (effects, limits) = (StackEffects::of(&mut module), Limits::of(&module, options));
        Assembler { module, options, effects, limits, near_constants, tracker: None }
    }

    /// Assembles a function, unless that depends on the rest of the module. Many threads may call
    /// this at once.
    pub fn draft(&self, id: FunctionId, mut function: PostfixFunction) -> Draft {
        let mut uses = Uses::of(&function, &self.module);
        let waits = Some(id) == self.module.initializer
            || uses.constants.iter().any(|&constant| self.near_constants.is_undecided(constant))
            || uses.callees.iter().chain([&id]).any(|&it| self.limits.has_extra_parameters(it))
            || self.limits.may_be_too_big(id, &mut function, &self.module.data, &self.module.texts);
        let method = (!waits).then(|| self.method(id, &function, &uses));
        if !waits {
            function.drop_code();
            uses.constants = Vec::new();
        }
        Draft { id, function, uses, method }
    }

    /// The classes, the main class first. A function that has no draft must have its code in the
    /// module, and is assembled only if it is reachable. The order of the drafts does not matter.
    pub fn link(mut self, drafts: impl IntoIterator<Item = Draft>) -> Vec<ClassFile> {
        let count = self.module.functions.len();
        let (mut uses, mut methods) =
            (AllUses::with_capacity(count), Methods::with_capacity(count));
        let mut is_drafted = SecondaryMap::with_capacity(count);
        for Draft { id, function, uses: its_uses, method } in drafts {
            self.module.functions[id] = function;
            (uses[id], methods[id], is_drafted[id]) = (its_uses, method, true);
        }
        let undrafted = self.module.functions.keys().filter(|&id| !is_drafted[id]).collect();
        self.find_uses(undrafted, &mut uses);
        initializer::trim(&mut self.module, &mut uses, &self.effects);
        let mut emitted = self.assemble_waiting(&mut uses, &mut methods);

        if let Some(id) = self.module.frame_line
            && long_lines::are_needed(&self.module)
            && methods[id].take().is_some()
        {
            let numberings =
                emitted.iter().filter_map(|&it| Some((it, &methods[it].as_ref()?.numbering)));
            long_lines::replace_frame_line(&mut self.module, id, numberings, self.options);
            self.effects = StackEffects::of(&mut self.module);
            self.find_uses(vec![id], &mut uses);
            emitted = self.assemble_waiting(&mut uses, &mut methods);
        }

        let survey = Survey::of(&self.module, &emitted, &uses);
        let names = JvmNames::of(&self.module, &self.options.class_name);
        let methods: Vec<_> = emitted.iter().filter_map(|&it| methods[it].as_ref()).collect();
        let mut linker =
            Linker::new(&self.module, &names, &survey, &methods, self.options.most_stack_bytes);
        let classes = linker.link();
        if let Some(tracker) = self.tracker {
            for method in &methods {
                tracker.record(method, linker.class_of_method(method.function), &names);
            }
        }
        classes
    }

    fn find_uses(&self, functions: Vec<FunctionId>, uses: &mut AllUses) {
        let find = |id| (id, Uses::of(&self.module.functions[id], &self.module));
        map_in_parallel(functions, find).into_iter().for_each(|(id, found)| uses[id] = found);
    }

    /// Gives a method to each reachable function that has none, and lists all the reachable ones.
    fn assemble_waiting(&mut self, uses: &mut AllUses, methods: &mut Methods) -> Vec<FunctionId> {
        let changed = fit_limits(&mut self.module, self.options);
        if !changed.is_empty() {
            self.effects = StackEffects::of(&mut self.module);
            self.find_uses(changed, uses);
        }
        let emitted = reachable(&self.module, uses);
        let waiting: Vec<_> = emitted.iter().copied().filter(|&it| methods[it].is_none()).collect();
        self.near_constants.choose(waiting.iter().flat_map(|&it| &uses[it].constants).copied());
        let assemble = |id| self.method(id, &self.module.functions[id], &uses[id]);
        for method in map_in_parallel(waiting, assemble) {
            let id = method.function;
            self.module.functions[id].drop_code();
            methods[id] = Some(method);
        }
        emitted
    }

    fn method(&self, id: FunctionId, function: &PostfixFunction, uses: &Uses) -> AssembledMethod {
        let Assembler { module, effects, near_constants, .. } = self;
        if cfg!(debug_assertions) {
            verify_after("limits", function, module, effects);
        }
        let numbering = long_lines::Numbering::of(function, uses, module);
        let assembly = Assembly::of(function, Context { module, effects, near_constants });
        AssembledMethod {
            function: id,
            attribute: assembly.code_attribute(&numbering),
            frame_slots: assembly.frame_slots(),
            numbering,
            trace: self.tracker.is_some().then(|| assembly.trace(id)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::classfile::read::{self, Class, Code, Instruction};
    use crate::ir::postfix::{Linkage, Op, ValueType};

    /// Drafts a function that returns 100,000. Gives whether it waited, and its class.
    fn drafted(tally: impl IntoIterator<Item = i32>) -> (bool, Class) {
        let mut function = PostfixFunction::new("f", Linkage::Public, Some(ValueType::INT));
        let mut module = Module::default();
        let id = module.functions.push(function.clone());
        function.emit([Op::Push(Constant::Int(100_000)), Op::Return]);
        let options = AssemblerOptions::default();
        let assembler = Assembler::new(module, &options, tally.into_iter().map(Constant::Int));
        let draft = assembler.draft(id, function);
        let waited = draft.method.is_none();
        (waited, Class::read(&assembler.link([draft])[0].bytes).unwrap())
    }

    fn first_opcode(class: &Class) -> String {
        let code = Code::read(class.methods[0].code.as_ref().unwrap(), &class.pool).unwrap();
        Instruction::decode(code.bytes, 0).unwrap().opcode.name()
    }

    #[test]
    fn a_function_waits_only_for_a_constant_that_may_yet_be_near() {
        let outcome = |(waited, class)| (waited, first_opcode(&class));
        assert_eq!(outcome(drafted([100_000])), (false, "ldc".to_owned()));
        assert_eq!(outcome(drafted(200_000..200_254)), (true, "ldc".to_owned()));
        assert_eq!(outcome(drafted(200_000..200_255)), (false, "ldc_w".to_owned()));
    }

    #[test]
    fn a_constant_that_is_only_in_the_tally_is_not_in_the_pool() {
        let (_, class) = drafted([200_000, 200_000, 100_000]);
        let integers = (0..=u16::MAX).filter_map(|index| match class.pool.get(index)? {
            &read::Constant::Integer(value) => Some(value),
            _ => None,
        });
        assert_eq!(integers.collect::<Vec<_>>(), [100_000]);
    }
}
