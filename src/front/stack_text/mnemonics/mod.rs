//! Reads stack code that is written in mnemonics, most often one instruction to a line.
//!
//! The lines, labels and comments are the same for every machine. What a mnemonic means is looked
//! up in [`jvm`] or in the [`tables`] of the textbooks' machines, whichever knows more of the text.

mod headings;
mod jvm;
mod line;
mod members;
pub(super) mod tables;
mod textbook;

use headings::{Directive, Section};
use line::Line;
use rustc_hash::FxHashSet;

use super::functions;
use super::word::{Instruction, Label, Listing, Machine, Name, Read, Unit, Word};
use crate::base::diagnostic::{Problem, Problems, Severity, clipped, closest};
use crate::base::source::Span;
use crate::ir::Spelling;
use crate::ir::postfix::ValueKind;

/// So many lines decide whether a text is stack code, and for which machine.
const LINES_LOOKED_AT: usize = 60;

/// A word, and the types that its mnemonic states.
struct Typed<'a> {
    word: Word<'a>,
    takes: Vec<ValueKind>,
    gives: Option<ValueKind>,
}

impl<'a> From<Word<'a>> for Typed<'a> {
    fn from(word: Word<'a>) -> Self {
        Typed { word, takes: Vec::new(), gives: None }
    }
}

struct Reader<'a> {
    text: &'a str,
    machine: Machine,
    /// `javap` numbers every instruction, so its other lines need not be understood.
    is_javap: bool,
    section: Section,
    constants: jvm::Constants<'a>,
    /// The last is the one being read.
    methods: Vec<Method<'a>>,
    remark: Option<Span>,
    warnings: Vec<Problem>,
}

#[derive(Default)]
struct Method<'a> {
    unit: Unit<'a>,
    is_static: bool,
    is_constructor: bool,
    /// Whether a comment is the name of its instruction's variable, as in `show bytecode`.
    has_names_in_comments: bool,
    /// The first thing in it that is not supported.
    refusal: Option<Box<Problem>>,
}

/// Whether most of the first lines are instructions, and one could be nothing else.
pub fn recognises(text: &str) -> bool {
    let first = line::lines(text).find(|line| !line.is_done());
    // What a program in C or Pascal starts with is no instruction, and needs no closer look.
    let is_source = |line: &Line| {
        let code = line.rest.split([';', '/']).next().unwrap_or_default();
        code.contains(['=', '(', '{'])
    };
    let mut reader = Reader::new(text, false);
    if first.is_none_or(|it| is_source(&it) && reader.line(it, &mut std::iter::empty()).is_err()) {
        return false;
    }
    let mut reader = Reader::new(text, true);
    let (mut lines, mut margin) = (line::lines(text).filter(|line| !line.is_done()), 0);
    for _ in 0..LINES_LOOKED_AT {
        let Some(line) = lines.next() else { break };
        match reader.line(line, &mut lines) {
            Ok(()) => margin += 1,
            Err(problem) if problem.is_unsupported() => margin += 1,
            Err(_) if is_source(&line) => return false,
            Err(_) => margin -= 1,
        }
    }
    let is_decisive = |it: &Instruction| {
        matches!(it.word, Word::Number(_) | Word::Load(_) | Word::Address(_) | Word::Increment(..))
            || reader.machine == Machine::Jvm && !it.takes.is_empty()
    };
    let mut code = reader.methods.iter().flat_map(|method| &method.unit.code);
    reader.is_javap || margin >= 0 && code.any(is_decisive)
}

pub fn machine(text: &str) -> Machine {
    Reader::new(text, true).machine
}

pub fn read<'a>(text: &'a str, problems: &mut Problems) -> Read<Listing<'a>> {
    let (mut reader, mut lines) = (Reader::new(text, true), line::lines(text));
    while let Some(line) = lines.next() {
        match reader.line(line, &mut lines) {
            Err(problem) if problem.is_unsupported() => {
                reader.method().refusal.get_or_insert(problem);
            }
            outcome => outcome?,
        }
    }
    reader.warnings.drain(..).for_each(|warning| problems.report(warning));
    if let Some(span) = reader.remark {
        let message = "this is taken for a remark, and so is what follows any other instruction";
        problems.report(Problem::warning(span, message).hint("start a comment with `//` or `;`"));
    }
    let is_wanted =
        |it: &Method| !it.is_constructor && (!it.unit.code.is_empty() || it.refusal.is_some());
    let methods: Vec<_> = reader.methods.into_iter().filter(is_wanted).collect();
    let has_any = methods.iter().any(|it| it.refusal.is_none());
    let mut units = Vec::new();
    for Method { mut unit, is_static, refusal, .. } in methods {
        headings::number_parameters(&mut unit, is_static);
        keep_needed_labels(&mut unit, reader.machine);
        match (refusal, &unit.heading) {
            (Some(problem), Some(heading)) if has_any => {
                let message =
                    format!("`{}` is left out: {}", clipped(heading.name), problem.message);
                problems.report(Problem { severity: Severity::Warning, message, ..*problem });
                (unit.code, unit.is_refused) = (Vec::new(), true);
            }
            (Some(problem), _) => return Err(problem),
            (None, _) => {}
        }
        units.push(unit);
    }
    if units.is_empty() {
        problems.report(Problem::warning(Span::NONE, "this listing has no instructions"));
        units.push(Unit::default());
    }
    Ok(Listing { units, machine: reader.machine, spelling: Spelling::C, entry: None })
}

/// Drops the numbers that no jump names. A number just past the last one is the end of the text.
fn keep_needed_labels(unit: &mut Unit, machine: Machine) {
    let number = |it: &Instruction| match &it.word {
        Word::Label(label) => label.parse::<u32>().ok(),
        _ => None,
    };
    let unwritten = |label: Label<'static>| Instruction::new(Word::Label(label), "", Span::NONE);
    let targets = unit.code.iter().flat_map(|it| it.word.targets());
    let wanted: FxHashSet<u32> = targets.filter_map(|label| label.parse().ok()).collect();
    // Without numbers, the instructions of P-code count from 0.
    if machine != Machine::Jvm && !unit.code.iter().any(|it| number(it).is_some()) {
        let numbered = |(at, it): (u32, _)| [unwritten(at.to_string().into()), it];
        unit.code = (0..).zip(std::mem::take(&mut unit.code)).flat_map(numbered).collect();
    }
    let last = unit.code.iter().filter_map(number).max();
    let end = wanted.iter().filter(|&&it| last.is_some_and(|last| it > last)).min();
    unit.code.retain(|it| number(it).is_none_or(|it| wanted.contains(&it)));
    unit.code.extend(end.map(|end| unwritten(end.to_string().into())));
}

impl<'a> Reader<'a> {
    /// `is_thorough` lets it look at more than the first line, to choose the machine.
    fn new(text: &'a str, is_thorough: bool) -> Self {
        let lines = line::lines(text).filter(|line| !line.is_done());
        let first_word = |mut line: Line<'a>| {
            while line.label().is_some() {}
            line.peek()
        };
        let count = if is_thorough { LINES_LOOKED_AT } else { 1 };
        let words = lines.clone().take(count).filter_map(first_word);
        let words: Vec<_> = words.filter(|word| !word.starts_with('.')).collect();
        let known = |knows: fn(&str) -> bool| words.iter().filter(|it| knows(it)).count();
        let has_heading = lines.clone().next().is_some_and(|it| headings::directive(&it).is_some());
        // With `-v`, a whole constant pool may come first.
        let lines = lines.take(if is_thorough { usize::MAX } else { 8 });
        let mut after_code = lines.skip_while(|line| line.rest != "Code:").take(3);
        let is_javap = has_heading && after_code.any(|it| it.rest.starts_with("0:"));
        let is_jvm = is_javap || known(jvm::knows) >= known(textbook::knows);
        Reader {
            text,
            machine: if is_jvm { Machine::Jvm } else { Machine::Textbook },
            is_javap,
            section: Section::Code,
            constants: jvm::Constants::default(),
            methods: vec![Method::default()],
            remark: None,
            warnings: Vec::new(),
        }
    }

    fn method(&mut self) -> &mut Method<'a> {
        self.methods.last_mut().expect("there is one from the start")
    }

    fn knows(&self, mnemonic: &str) -> bool {
        if self.machine == Machine::Jvm { jvm::knows(mnemonic) } else { textbook::knows(mnemonic) }
    }

    fn line(&mut self, mut line: Line<'a>, more: &mut dyn Iterator<Item = Line<'a>>) -> Read<()> {
        if functions::is_heading(line.rest) {
            let span = (line.at..line.at + line.rest.len()).into();
            let unit = functions::start(line.rest["function".len()..].trim(), span);
            self.methods.push(Method { unit, is_static: true, ..Method::default() });
            return Ok(());
        }
        while line
            .take(|it| functions::describe(&mut self.method().unit, it).then_some(()))
            .is_some()
        {}
        let mut code = line;
        let labels: Vec<_> = std::iter::from_fn(|| code.label()).collect();
        let has_mnemonic = code.peek().is_some_and(|it| self.knows(it));
        if let Some(directive) =
            headings::directive(&line).filter(|_| !has_mnemonic && !line.is_done())
        {
            return self.directive(directive, &line);
        }
        let is_numbered = labels.first().is_some_and(|it| line::is_number(it.0));
        match (self.section, line.rest.split_whitespace().collect::<Vec<_>>().as_slice()) {
            _ if line.is_done() => {}
            (Section::Constants, _) => {
                let name = line.expect("the name of a constant", line::name)?;
                self.constants.insert(name, line.expect("its value", line::number)?);
            }
            (Section::Variables, _) => {}
            (Section::Names, &[_, _, slot, name, _]) if let Ok(slot) = slot.parse() => {
                self.method().unit.slot_names.entry(slot).or_insert(name);
            }
            _ if self.is_javap
                && !has_mnemonic
                && (!is_numbered
                    || code.peek().and_then(line::name).is_none()
                    || labels.len() > 1) => {}
            _ => {
                let label = |&(text, span): &(&'a str, _)| {
                    Instruction::new(Word::Label(text.into()), text, span)
                };
                self.method().unit.code.extend(labels.iter().map(label));
                self.instructions(code, more, false)?;
            }
        }
        Ok(())
    }

    fn directive(&mut self, directive: Directive<'a>, line: &Line<'a>) -> Read<()> {
        let has_names_in_comments = line.rest.contains(" bytes, max_stack");
        let method = match directive {
            Directive::Method { heading, is_static } => {
                let unit = Unit { heading: Some(heading), ..Unit::default() };
                Method { unit, is_static, has_names_in_comments, ..Method::default() }
            }
            Directive::Constructor => Method { is_constructor: true, ..Method::default() },
            Directive::Handlers => return Err(members::refuse(line.span(), "exceptions")),
            Directive::Section(section) => {
                self.section = section;
                return Ok(());
            }
            Directive::Other => return Ok(()),
        };
        self.section = Section::Code;
        self.methods.push(method);
        Ok(())
    }

    /// Reads the instructions on the rest of a line.
    fn instructions(
        &mut self,
        mut line: Line<'a>,
        more: &mut dyn Iterator<Item = Line<'a>>,
        mut shares_line: bool,
    ) -> Read<()> {
        loop {
            // A `;` starts a comment, unless it hangs on to one instruction and more of them follow.
            let is_tight = || line.at == line.read_to || !self.text.trim_end().contains('\n');
            if line.rest.starts_with(';') && shares_line && is_tight() {
                let (count, remark) = (self.method().unit.code.len(), self.remark);
                line.skip(1);
                let is_read =
                    crate::base::recurse(|| self.instructions(line, &mut std::iter::empty(), true));
                if is_read.is_err() || self.remark != remark {
                    self.method().unit.code.truncate(count);
                    self.remark = remark;
                }
                return Ok(());
            }
            if shares_line
                && let Some((text, span)) =
                    line.peek().filter(|it| it.ends_with(':')).and_then(|_| line.label())
            {
                self.method().unit.code.push(Instruction::new(
                    Word::Label(text.into()),
                    text,
                    span,
                ));
                continue;
            }
            let (Some(mnemonic), span) = (line.peek(), line.span()) else { return Ok(()) };
            let is_apart =
                line.at - line.read_to > 1 || self.text[line.read_to..].starts_with('\t');
            let is_after_comma = self.text[line.read_to..].starts_with(',');
            match self.knows(mnemonic) {
                // The types that `show bytecode --stack` adds.
                _ if shares_line && line.rest.starts_with('[') && is_apart => return Ok(()),
                // A column of its own is a remark, even if it starts with a word such as `add`.
                is_known
                    if shares_line
                        && (is_apart && !is_after_comma
                            || !is_known && line.rest.contains(['←', '='])) =>
                {
                    self.remark.get_or_insert(span);
                    return Ok(());
                }
                false => return Err(self.unknown(mnemonic, span)),
                true => line.skip(mnemonic.len()),
            }
            let Typed { word, takes, gives } = match self.machine {
                Machine::Jvm => jvm::instruction(mnemonic, span, &mut line, more, &self.constants)?,
                _ => textbook::instruction(mnemonic, span, &mut line, shares_line)?,
            };
            let span = Span { end: line.read_to as u32, ..span };
            self.warnings.extend(jvm::doubt(mnemonic, &word).map(|it| Problem::warning(span, it)));
            let mut instruction =
                Instruction { word, takes, gives, text: &self.text[span.range()], span };
            let method = self.method();
            if let Some(&mut Name::Slot(slot)) =
                instruction.word.variable_mut().map(|it| &mut it.name)
                && let Some(name) = line.comment().split_whitespace().next().and_then(line::name)
                && method.has_names_in_comments
            {
                method.unit.slot_names.entry(slot).or_insert(name);
            }
            method.unit.code.push(instruction);
            shares_line = true;
        }
    }

    fn unknown(&self, mnemonic: &str, span: Span) -> Box<Problem> {
        let names: Vec<String> = match self.machine {
            Machine::Jvm => jvm::names().collect(),
            _ => tables::mnemonics().map(str::to_owned).collect(),
        };
        let meant = closest(&mnemonic.to_lowercase(), names.iter().map(String::as_str));
        let hint = meant.map(|meant| format!("did you mean `{meant}`?"));
        Problem {
            hint,
            ..Problem::error(span, format!("there is no instruction `{}`", clipped(mnemonic)))
        }
        .into()
    }
}
