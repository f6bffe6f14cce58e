//! Rewrites whatever exceeds a limit of the JVM.

use super::Options;
use crate::postfix::Module;
use crate::program::FunctionId;

pub fn lower(_module: &mut Module, _options: &Options) {}
pub fn lower_from(_module: &mut Module, _first: FunctionId, _options: &Options) {}
