//! Decides whose each name is: a parameter, a function's own variable, or a global.
//!
//! A declaration settles it. For a name that has none, the way its value flows often does:
//!
//! - a function that reads it before writing it gets it from outside, as a parameter if its calls
//!   pass one that its heading does not name, or else as a global;
//! - a function that writes it and never reads it writes it for another;
//! - if no value of it has to outlive a call that may change it, it makes no difference, and each
//!   function has its own.
//!
//! Anything else could be meant either way, and is an error.
//!
//! None of this needs types. The listing takes the answers and ignores the errors, so in a view a
//! name that could be either is local.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use super::call_graph::CallGraph;
use super::parameters::{self, Inferred};
use super::uses::Uses;
use super::{AtomValue, Draft, NameId, NameKind, TOP_LEVEL, UnitId};
use crate::base::diagnostic::{Problem, Problems, Severity};

pub struct Scopes {
    /// The global that a name stands for, if there is one.
    pub globals: SecondaryMap<NameId, Option<NameId>>,
    /// For the functions that are called, and whose headings list no parameters.
    pub parameters: SecondaryMap<UnitId, Option<Inferred>>,
}

impl Scopes {
    pub fn of(draft: &Draft, problems: &mut Problems) -> Scopes {
        let mut globals = SecondaryMap::<NameId, Option<NameId>>::new();
        let mut undeclared = Vec::new();
        for (id, name) in &draft.names {
            if name.is_declared || name.text.is_empty() || name.storage == NameKind::Parameter {
                continue;
            }
            let outer = draft.units[TOP_LEVEL].scope.get(&name.text).copied();
            globals[id] = outer.filter(|&it| {
                draft.names[it].is_declared && draft.names[it].storage != NameKind::Temporary
            });
            if globals[id].is_none() && name.storage == NameKind::Local {
                undeclared.push(id);
            }
        }
        if draft.units.len() == 1 {
            return Scopes { globals, parameters: SecondaryMap::new() };
        }
        let mut uses = Uses::of(draft, &undeclared);
        let parameters = parameters::infer(draft, &undeclared, &mut uses, problems);
        let taken: FxHashSet<_> = parameters.values().flatten().flat_map(|it| &it.names).collect();
        undeclared.retain(|name| !taken.contains(name));
        undeclared.sort_by_key(|&name| (&draft.names[name].text, draft.names[name].unit));
        let mut sharing = Sharing { draft, uses, calls: CallGraph::of(draft) };
        for group in
            undeclared.chunk_by(|&one, &other| draft.names[one].text == draft.names[other].text)
        {
            match sharing.is_global(group) {
                _ if problems.is_full(Severity::Error) => break,
                Ok(true) => group.iter().for_each(|&name| globals[name] = Some(group[0])),
                Ok(false) => {}
                Err(problem) => problems.report(*problem),
            }
        }
        Scopes { globals, parameters }
    }

    /// Writes the answers into the draft.
    pub fn bind(mut self, draft: &mut Draft) {
        for (id, inferred) in self.parameters.iter_mut() {
            let Some(Inferred { mut names, count, call }) = inferred.take() else { continue };
            names.extend((names.len()..count).map(|_| draft.add_temporary(id, call)));
            names.iter().for_each(|&name| draft.names[name].storage = NameKind::Parameter);
            draft.units[id].parameters = Some(names);
        }
        merge(draft, &self.globals);
    }
}

/// Makes every mention of a name a mention of the global that it stands for, if there is one.
fn merge(draft: &mut Draft, globals: &SecondaryMap<NameId, Option<NameId>>) {
    for (name, global) in globals.iter().filter_map(|(name, global)| Some((name, (*global)?))) {
        let merged = draft.names[name].clone();
        let global = &mut draft.names[global];
        global.storage = NameKind::Global;
        global.is_assigned |= merged.is_assigned;
        global.is_address_taken |= merged.is_address_taken;
        global.is_indexed |= merged.is_indexed;
        if !global.is_declared {
            global.span = global.span.min(merged.span);
        }
    }
    for unit in draft.units.values_mut() {
        for step in &mut unit.steps {
            step.result = step.result.map(|name| globals[name].unwrap_or(name));
        }
        for atom in &mut unit.atoms {
            if let Some(global) = atom.name().and_then(|name| globals[name]) {
                atom.value = AtomValue::Name(global);
            }
        }
    }
}

struct Sharing<'d, 'a> {
    draft: &'d Draft<'a>,
    uses: Uses<'d, 'a>,
    calls: CallGraph,
}

impl Sharing<'_, '_> {
    /// Whether the uses of one name, each by another unit and in their order, are uses of one
    /// global.
    fn is_global(&mut self, group: &[NameId]) -> Result<bool, Box<Problem>> {
        let (draft, names) = (self.draft, &self.draft.names);
        if let &[only] = group {
            let name = &names[only];
            if draft.runs_once(name.unit) || name.is_address_taken || !self.uses.is_read_first(only)
            {
                return Ok(false);
            }
            // It would keep its value from call to call as a global, and not as a local.
            let differs = name.is_assigned
                || name.is_indexed && self.uses.outlives_call(only, |callee| callee == name.unit);
            return if differs { Err(self.ambiguous(only, None)) } else { Ok(true) };
        }
        let is_received = |&name: &NameId| {
            let is_main = Some(names[name].unit) == draft.main;
            let is_undefined = !names[name].is_address_taken || names[name].is_indexed;
            is_undefined
                && names[name].unit != TOP_LEVEL
                && !(is_main && names[name].is_assigned)
                && self.uses.is_read_first(name)
        };
        if group.iter().any(is_received) {
            return Ok(true);
        }
        let needs_value = group.iter().any(|&name| self.uses.outlives_call(name, |_| true));
        let is_sent = |&name: &NameId| {
            names[name].is_assigned && !self.uses.is_read(name) && !names[name].is_address_taken
        };
        if needs_value && group.iter().any(is_sent) {
            return Ok(true);
        }
        if !needs_value && !group.iter().any(|&name| names[name].is_address_taken) {
            return Ok(false);
        }
        let users: Vec<_> = group.iter().map(|&name| names[name].unit).collect();
        let mut searched = FxHashSet::default();
        let is_at_risk = |&&name: &&NameId| {
            let may_change = |callee| {
                callee != names[name].unit && self.calls.leads_to(callee, &users, &mut searched)
            };
            names[name].is_address_taken || self.uses.outlives_call(name, may_change)
        };
        match group.iter().find(is_at_risk) {
            Some(&name) => {
                Err(self.ambiguous(name, group.iter().copied().rfind(|&other| other != name)))
            }
            None => Ok(false),
        }
    }

    fn ambiguous(&self, name: NameId, other: Option<NameId>) -> Box<Problem> {
        let (name, other) = (&self.draft.names[name], other.map(|other| &self.draft.names[other]));
        let inner = other.filter(|_| name.unit == TOP_LEVEL).unwrap_or(name);
        let declaration =
            name.declaration(if name.is_indexed { "array(100, integer)" } else { "integer" });
        let function = self.draft.units[inner.unit].name;
        let message = format!("it is not clear whether `{}` is global or local", name.text);
        let problem = Problem::error(name.span, message).hint(format!(
            "add {declaration}: outside the functions to make it global, or in `{function}` to \
             make it local"
        ));
        Box::new(match other {
            Some(other) => problem.related(other.span, "it is also used here"),
            None => problem,
        })
    }
}
