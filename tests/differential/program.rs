//! A generated program: one text, with marks for what differs between its readers.
//!
//! | mark | meaning |
//! |---|---|
//! | `⟪text⟫` | only for tac2jvm |
//! | `⟦text⟧` | only for gcc or fpc: it pins down what they leave open and we define |
//! | `‹text›` | a statement without which the program is still well defined |
//! | `«text»` | an expression that may be replaced by 1 |
//! | `§` | starts a global name in C, so that many programs fit in one file |

use crate::dice::Dice;
use crate::{c, pascal};

/// What every program prints when it has run to its end.
pub const LAST_LINE: &str = "done";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelling {
    C,
    Pascal,
}

impl Spelling {
    pub fn of_seed(seed: u64) -> Spelling {
        if seed.is_multiple_of(2) { Spelling::C } else { Spelling::Pascal }
    }

    pub fn extension(self) -> &'static str {
        match self {
            Spelling::C => "c",
            Spelling::Pascal => "pas",
        }
    }
}

#[derive(Clone)]
pub struct Program {
    pub seed: u64,
    pub text: String,
    /// It may divide by zero or leave an array, so only our own routes can be compared.
    pub may_fault: bool,
}

impl Program {
    pub fn generate(seed: u64) -> Program {
        let dice = Dice::new(seed);
        let may_fault = dice.one_in(10);
        let text = match Spelling::of_seed(seed) {
            Spelling::C => c::generate(&dice, may_fault),
            Spelling::Pascal => pascal::generate(&dice, may_fault),
        };
        Program { seed, text, may_fault }
    }

    pub fn spelling(&self) -> Spelling {
        Spelling::of_seed(self.seed)
    }

    pub fn for_us(&self) -> String {
        self.render(['⟦', '⟧'], "")
    }

    pub fn for_native(&self, prefix: &str) -> String {
        self.render(['⟪', '⟫'], prefix)
    }

    fn render(&self, [hide, show]: [char; 2], prefix: &str) -> String {
        let mut text = String::new();
        let mut is_hidden = false;
        for character in self.text.chars() {
            match character {
                _ if character == hide || character == show => is_hidden = character == hide,
                _ if is_hidden => {}
                '§' => text.push_str(prefix),
                _ if character.is_ascii() => text.push(character),
                _ => {}
            }
        }
        text
    }
}
