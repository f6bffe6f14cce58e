//! Parses the textbook's notations: each statement goes through the normaliser, and then the
//! grammar.

use super::ReaderOptions;
use super::conventions::Conventions;
use super::cursor::{Checked, Cursor};
use super::grammar::{Grammar, chain};
use super::normalise::{
    Evidence, Normaliser, Piece, Place, Triples, for_each_piece, is_assignment, line_number,
};
use super::spellings::IN_BACKQUOTES;
use super::token::{TacKind, TacToken};
use super::untyped::Draft;
use super::untyped::writer::Writer;
use crate::base::diagnostic::Problems;
use crate::base::source::Source;
use crate::front::given::{Given, GivenFunction};
use crate::ir::Program;
use crate::ir::notation::is_reserved;

/// Reads by the textbook's conventions, and again by others while there is evidence for them. There
/// is no draft if some line is not understood, since later checks would then report false errors.
pub fn parse<'a>(
    source: &'a Source,
    options: &'a ReaderOptions,
    problems: &mut Problems,
) -> Option<(Draft<'a>, Program)> {
    let mut conventions = Conventions { are_triples: options.are_triples, ..Conventions::TEXTBOOK };
    // Where an exercise sets a function, the answer may be its body with no heading.
    let function = options.given.as_ref().map(|it| it.outermost()).filter(|it| !it.is_fragment());
    let mut body_of: Option<&GivenFunction> = None;
    loop {
        let (mut program, mut found) = (Program::default(), problems.clone());
        let draft = Draft::new(&source.text, conventions, &options.widths);
        let mut writer = Writer::new(source, options, draft, &mut program);
        if let Some(function) = body_of {
            writer.unit = writer.draft.add_unit(&function.name, (0..source.text.len()).into());
        }
        let (draft, evidence) = read(writer, &mut found);
        if function.is_some() && draft.as_ref().is_some_and(|it| it.units.len() == 1) {
            body_of = function;
            continue;
        }
        let Some((revised, warning)) = evidence.revise(conventions, &source.text) else {
            *problems = found;
            return Some((draft?, program));
        };
        conventions = revised;
        warning.into_iter().for_each(|warning| problems.report(warning));
    }
}

fn read<'a>(writer: Writer<'a, '_>, problems: &mut Problems) -> (Option<Draft<'a>>, Evidence<'a>) {
    let (text, conventions) = (&writer.source.text, writer.draft.conventions);
    let (mut normaliser, mut grammar) = (Normaliser::new(text, conventions), Grammar::new(writer));
    let mut triples = conventions.are_triples.then(|| Triples::of(text, conventions));
    let mut is_whole = true;
    for_each_piece(text, conventions, |piece| match piece {
        Piece::Header(result) => normaliser.evidence.note_header(result),
        Piece::Warning(warning) => problems.report(warning),
        Piece::Statement { tokens, .. } if chain(tokens).is_some() => {}
        Piece::Statement { tokens, place } => {
            let follows_semicolon = place == Place::AfterSemicolon;
            let parsed =
                statement(tokens, triples.as_mut(), &mut normaliser, &mut grammar, problems);
            normaliser.evidence.note_statement(tokens, follows_semicolon, parsed.is_ok());
            let Err(mut problem) = parsed else { return };
            is_whole = false;
            if follows_semicolon && !is_assignment(Cursor::new(tokens)) {
                *problem = problem.hint("if this is a comment, write `//` before it");
            }
            if assigns_to_reserved_word(tokens) {
                *problem = problem.hint(IN_BACKQUOTES);
            }
            problems.report(*problem);
        }
    });
    let mut evidence = normaliser.evidence;
    evidence.warnings.drain(..).for_each(|warning| problems.report(warning));

    let warning = evidence.warning_about_order(&grammar.writer.draft).filter(|_| is_whole);
    let draft = grammar.finish(is_whole, problems);
    warning.into_iter().for_each(|warning| problems.report(warning));
    (is_whole.then_some(draft), evidence)
}

fn assigns_to_reserved_word(tokens: &[TacToken]) -> bool {
    tokens.array_windows().any(|[word, next]| {
        word.kind == TacKind::Word && is_reserved(word.text) && next.is_any(&["=", ":=", "←"])
    })
}

/// `{label} [line]`. A label may start another function, so the grammar gets it before the rest is
/// normalised.
fn statement<'a>(
    tokens: &[TacToken<'a>],
    triples: Option<&mut Triples<'a>>,
    normaliser: &mut Normaliser<'a>,
    grammar: &mut Grammar<'a, '_>,
    problems: &mut Problems,
) -> Checked<()> {
    let mut cursor = Cursor::new(tokens);
    grammar.start_statement();
    while let Some(label) = grammar.with_context(|it| normaliser.label(&mut cursor, it)) {
        grammar.label(label).unwrap_or_else(|problem| problems.report(*problem));
    }
    let given = grammar.writer.options.given.as_deref();
    let mut rewritten = given.and_then(|given| call_of_placeholder(cursor.rest, given));
    if let Some(triples) = triples.filter(|_| rewritten.is_none()) {
        let number = line_number(tokens).and(tokens.iter().find(|it| it.kind == TacKind::Integer));
        rewritten = triples.tuple(number.copied(), cursor)?;
    }
    let cursor = rewritten.as_deref().map_or(cursor, Cursor::new);
    let line = grammar.with_context(|it| normaliser.line(cursor, it))?;
    line.map_or(Ok(()), |line| grammar.line(line))
}

/// In an answer, a line such as `S1`, `S1.code` or `code for S1` is a call of that statement.
fn call_of_placeholder<'a>(tokens: &[TacToken<'a>], given: &Given) -> Option<Vec<TacToken<'a>>> {
    let is_filler = |it: &TacToken| it.is_any(&["code", "for", "of", ".", "(", ")", "<", ">"]);
    let mut words = tokens.iter().filter(|it| !is_filler(it));
    let name = *words.next().filter(|it| given.placeholder(it.text).is_some())?;
    words.next().is_none().then(|| vec![TacToken { text: "call", ..name }, name])
}
