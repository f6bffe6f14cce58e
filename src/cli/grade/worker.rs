//! The child process in which the judge has one program compiled: its hidden flags, and its reply.

use serde::{Deserialize, Serialize};

use super::outcome::CodeKind;
use crate::base::Failure;
use crate::cli::input::{Input, Loaded};
use crate::cli::jasmin::Purpose;
use crate::cli::{TranslationFlags, print};
use crate::inspect::instrument::bytecode::Probes;
use crate::jvm::ClassFile;
use crate::options::Language;
use crate::{assembly, reading};

#[derive(Debug, clap::Args)]
pub struct WorkerFlags {
    /// Makes this process a worker. The program may use so much stack
    #[arg(long, value_name = "BYTES", hide = true)]
    pub most_stack: Option<usize>,
    /// The program is to count what it executes
    #[arg(long, hide = true, requires = "most_stack")]
    with_counter: bool,
    /// The program is the output of a compiler under test
    #[arg(long, hide = true, requires = "most_stack")]
    generated: bool,
}

/// What a worker says on standard output, as JSON.
#[derive(Serialize, Deserialize)]
pub enum Reply {
    Compiled(Compiled),
    /// A compiler's output was refused, and is a program in this source language.
    Source(String),
}

#[derive(Serialize, Deserialize)]
pub struct Compiled {
    pub main_class: String,
    /// How much of the stack that it may use it has taken.
    pub stack_bytes: usize,
    /// A source program is never counted.
    pub counts: Option<CodeKind>,
}

impl WorkerFlags {
    /// Gives the classes to write, and replies.
    pub fn classes(
        &self,
        input: &Input,
        translation: &TranslationFlags,
    ) -> Result<Vec<ClassFile>, Failure> {
        let mut loaded = if self.generated { input.load_generated()? } else { input.load()? };
        let language = reading::code_language(&loaded.source, &loaded.options);
        let counts = language.and_then(kind_of).filter(|_| self.with_counter);
        let options = &mut loaded.options;
        translation.apply(options);
        options.most_stack_bytes = self.most_stack.unwrap_or(options.most_stack_bytes);
        options.reader.count = counts.is_some();
        options.reader.counts_quadruples = counts == Some(CodeKind::Quadruples);

        let classes =
            if loaded.is_jasmin() { self.assemble(&mut loaded) } else { loaded.classes() };
        let reply = match &classes {
            Ok(classes) => Some(Reply::Compiled(Compiled {
                main_class: classes[0].name.replace('/', "."),
                stack_bytes: classes[0].stack_bytes,
                counts,
            })),
            Err(_) if self.generated => {
                reading::name_of_source_language(&loaded.source).map(|it| Reply::Source(it.into()))
            }
            Err(_) => None,
        };
        print(serde_json::json!(reply).to_string())?;
        classes
    }

    fn assemble(&self, loaded: &mut Loaded) -> Result<Vec<ClassFile>, Failure> {
        loaded.assemble(Purpose::RunningConfined, |classes, source, hierarchy, problems| {
            assembly::require_main(classes, problems);
            let plain = assembly::class_files(classes, problems)?;
            if !self.with_counter {
                return Some(plain);
            }
            Probes { counts: true, trace: None }.class_files(classes, source, hierarchy, problems)
        })
    }
}

/// A source language has none.
pub fn kind_of(language: Language) -> Option<CodeKind> {
    match language {
        Language::Tac => Some(CodeKind::Quadruples),
        Language::Bril => Some(CodeKind::Bril),
        Language::Postfix | Language::Stack => Some(CodeKind::Stack),
        Language::Jasmin => Some(CodeKind::Jvm),
        Language::C | Language::Pascal | Language::Java => None,
    }
}
