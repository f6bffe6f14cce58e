//! The stack side of `-O`.

use super::Module;

/// Makes the code smaller. It changes neither the output, nor whether and where a program faults.
pub fn optimise(module: &mut Module) {
    module.shares_slots = true;
}
